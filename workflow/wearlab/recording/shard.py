"""A job's share of a dataset's subjects, as every study sees it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from pathlib import Path

import pandas as pd

from wearlab.cohort import UNREAD
from wearlab.files import PathLike
from wearlab.recording.sensor import Sensor
from wearlab.recording.session import Session
from wearlab.recording.trial import Trial
from wearlab.store.edits import Edits
from wearlab.store.exclusions import Row, exclusion
from wearlab.store.signals import Store, sensor_of
from wearlab.store.tables import (
    EDITS,
    EXCLUSIONS,
    MARKERS,
    ORIGINS,
    SUBJECTS,
    TRIAL_SHEET,
    TRIALS,
    StoredStream,
)
from wearlab.text.clock import UNIX_FROM_S


@dataclass(frozen=True)
class Shard:
    folder: Path
    store: Store
    trials: pd.DataFrame
    subjects: pd.DataFrame
    listed: pd.DataFrame  # the dataset's exclusions, among them those of the user's sheet
    public_name: str = ""  # its dataset's, unless that is a user's own or simulated
    # By study, the path of what it measured of these subjects, with {table} for a table's name.
    sources: Mapping[str, str] = field(default_factory=dict)
    # The same without the user's spans, beats and edges. What they leave out whole stays out.
    unedited: "Shard | None" = field(default=None, repr=False)

    @classmethod
    def open(
        cls,
        folder: PathLike,
        checks: str = "",
        public_name: str = "",
        sources: Mapping[str, str] | None = None,
        is_edited: bool = False,
    ) -> "Shard":
        """``checks`` is the table of the sessions that failed a check of the whole cohort.

        With ``is_edited``, the corrections that the rule ``edit`` stored are applied.
        """
        folder = Path(folder)
        store = Store(*(folder / f"{name}.parquet" for name in ("streams", "signals", "clocks")))
        trials, subjects, listed = (
            table.read(folder / f"{table.name}.parquet") for table in (TRIALS, SUBJECTS, EXCLUSIONS)
        )
        if checks:
            failed = EXCLUSIONS.read(checks)
            failed = failed[failed.subject.isin(subjects.subject)]
            for subject, session in zip(failed.subject, failed.session, strict=True):
                trials = trials[(trials.subject != subject) | (trials.session != session)]
            listed = EXCLUSIONS.concat([listed, failed])
        shard = cls(folder, store, trials, subjects, listed, public_name, sources or {})
        if not is_edited:
            return shard
        edits, excluded = folder / "edits.parquet", folder / "excluded.parquet"
        return shard.with_edits(EDITS.read(edits), EXCLUSIONS.read(excluded))

    def with_edits(self, edits: pd.DataFrame, excluded: pd.DataFrame) -> "Shard":
        """Of a shard that has none yet, and the tables that ``recording.corrections`` makes."""
        store = self.store.with_edits(Edits(edits))
        unedited = replace(self, listed=EXCLUSIONS.concat([self.listed, excluded]))
        trials = store.edits.moved_trials(self.trials)
        return replace(unedited, store=store, trials=trials, unedited=unedited)

    @cached_property
    def markers(self) -> pd.DataFrame:
        return MARKERS.read(self.folder / "markers.parquet")

    @cached_property
    def trial_sheet(self) -> pd.DataFrame:
        """The trials sheet's own columns."""
        return TRIAL_SHEET.read(self.folder / "trial_sheet.parquet")

    def zero_s(self, subject: str, session: str) -> float:
        """The session's start, from which plain seconds in a sheet count."""
        if (subject, session) in self._origins_s:
            return self._origins_s[subject, session]
        first_s = min((each.start_s for each in self.store.in_session(subject, session)), default=0)
        return first_s if first_s > UNIX_FROM_S else 0.0

    @cached_property
    def _origins_s(self) -> dict[tuple[str, str], float]:
        rows = ORIGINS.read(self.folder / "origins.parquet").itertuples(index=False)
        return {(subject, session): zero_s for subject, session, zero_s in rows}

    @property
    def derived_folder(self) -> Path:
        return self.folder / "derived"

    @cached_property
    def sessions(self) -> dict[tuple[str, str], Session]:
        """By subject and session, in that order."""
        trials: dict[tuple[str, str], list[Trial]] = {key: [] for key in self.store.sessions}
        for trial in (Trial(*row) for row in self.trials.itertuples(index=False)):
            trials.setdefault((trial.subject, trial.session), []).append(trial)
        by_user = self.listed[self.listed.stage == "sheet"]
        exclusions = dict(list(by_user.groupby("subject")))
        stated = self.subjects[self.subjects.attribute.str.fullmatch("tz|time_?zone")]
        zones = dict(zip(stated.subject, stated.value, strict=True))
        return {
            (subject, session): Session(
                subject,
                session,
                own,
                self._sensors(subject, session),
                exclusions.get(subject, by_user[:0]),
                zones.get(subject, ""),
            )
            for (subject, session), own in sorted(trials.items())
        }

    def sensor(self, subject: str, session: str, device: str, site: str) -> Sensor:
        sensors = self.sessions[subject, session].sensors
        return next(each for each in sensors if (each.device, each.site) == (device, site))

    def each_trial(self) -> Iterator[tuple[Trial, list[StoredStream]]]:
        """Each trial with its session's streams, less what the exclusions sheet leaves out."""
        for session in self.sessions.values():
            for trial in session.kept_trials():
                yield trial, [s for sensor in session.kept_sensors(trial) for s in sensor.streams]

    def without(self, sensors: list[Sensor], stage: str, what: str) -> list[Row]:
        """An exclusion for each session with none of ``sensors``, unless a file of it is listed."""
        unread = self.listed[self.listed.stage.isin(UNREAD)]
        known = {(each.subject, each.session) for each in sensors}
        known |= set(zip(unread.subject, unread.session, strict=True))
        reason = f"it has no {what}. Check its rows in the recordings sheet."
        return [
            exclusion(stage, reason, session)
            for key, session in self.sessions.items()
            if key not in known and session.sensors and not session.leaves_out()
        ]

    def sensors(self, *kinds: str, role: str | None = None) -> list[Sensor]:
        """All that have any of these kinds of stream, in that role if one is given."""
        every = [sensor for session in self.sessions.values() for sensor in session.sensors]
        views = every if role is None else [sensor.in_role(role) for sensor in every]
        return [sensor for sensor in views if sensor.has(*kinds)]

    def _sensors(self, subject: str, session: str) -> list[Sensor]:
        streams = sorted(self.store.in_session(subject, session), key=sensor_of)
        return [
            Sensor(subject, session, device, site, tuple(own), self.store, self.derived_folder)
            for (_, _, device, site), own in groupby(streams, key=sensor_of)
        ]
