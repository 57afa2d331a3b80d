"""One shard of subjects as a study sees it, and the rows of what the study leaves out."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import pandas as pd

from wearlab.cohort import UNREAD
from wearlab.store.exclusions import excluded
from wearlab.store.parquet import Table
from wearlab.store.signals import Store
from wearlab.store.tables import EXCLUSIONS, SENSOR

Row = dict[str, Any]
Tables = dict[Table, pd.DataFrame]


@dataclass(frozen=True)
class Shard:
    store: Store
    trials: pd.DataFrame
    subjects: pd.DataFrame
    listed: pd.DataFrame  # the dataset's exclusions, among them those of the user's sheet
    public_name: str = ""  # its dataset's, unless that is a user's own or simulated

    def streams(self, *kinds: str) -> list[Any]:
        streams = self.store.streams
        return list(streams[streams.kind.isin(kinds)].itertuples())

    def each_trial(self) -> Iterator[tuple[Any, list[Any]]]:
        """Each trial with its session's streams, less what the exclusions sheet leaves out."""
        for trial in list[Any](self.trials.itertuples()):
            if not self.leaves_out(trial):
                yield trial, self.streams_in(trial)

    def streams_in(self, trial: Any) -> list[Any]:
        streams = self.store.in_session(trial)
        return [stream for stream in streams if not self.leaves_out(trial, stream)]

    def trials_of(self, stream: Any) -> list[Any]:
        """Those of its session, whether or not the sheet leaves them out."""
        own = (self.trials.subject == stream.subject) & (self.trials.session == stream.session)
        return list(self.trials[own].itertuples())

    def kept_trials(self, stream: Any) -> list[Any]:
        return [trial for trial in self.trials_of(stream) if not self.leaves_out(trial, stream)]

    def leaves_out(self, trial: Any, stream: Any = None) -> bool:
        """Whether the exclusions sheet names the trial on this stream's sensor, or on all."""
        sensor = () if stream is None else (stream.device, stream.site)
        return trial.subject in self._named and excluded(self.listed, trial, *sensor)

    def without(self, streams: list[Any], stage: str, what: str) -> list[Row]:
        """An exclusion for each session that has none of ``streams``, unless a file of it broke."""
        unread = self.listed[self.listed.stage.isin(UNREAD)]
        known = {(row.subject, row.session) for row in (*streams, *unread.itertuples())}
        reason = f"it has no {what}. Check its rows in the recordings sheet."
        return [
            exclusion(stage, reason, session)
            for key, (first, *_) in self.store.sessions.items()
            if key not in known and not self.leaves_out(session := whole_session(first))
        ]

    @cached_property
    def _named(self) -> set[str]:
        return set(self.listed.subject[self.listed.stage == "sheet"])


def whole_session(row: Any) -> Any:
    """Stands in for a trial where all of a session is meant."""
    return SimpleNamespace(subject=row.subject, session=row.session, trial="", activity="")


def keys_of(*rows: Any) -> Row:
    """The subject, session, device, site and trial that a stream and a trial name between them."""
    names = [*SENSOR, "trial"]
    return {name: getattr(row, name) for row in rows for name in names if hasattr(row, name)}


def exclusion(stage: str, reason: str, *rows: Any) -> Row:
    """Of a stream, a trial, or a stream in a trial."""
    blank = dict.fromkeys(EXCLUSIONS.columns, "")
    return blank | keys_of(*rows) | {"stage": stage, "reason": reason}


def commonest(reasons: Any) -> str:
    given = pd.Series(reasons, dtype=str)
    return next(iter(given[given != ""].mode()), "")


def why_unusable(reasons: Any) -> str:
    """Why a recording has no value, from its windows' reasons; empty if any window has one."""
    if not all(reasons):
        return ""
    cause = commonest(reasons) or "too short"
    return f"no window has a value ({cause}). Check the sensor and the trial's times."


def for_each(
    rows: pd.DataFrame, keys: list[str], describe: Callable[[pd.DataFrame], Row]
) -> list[Row]:
    return [dict(zip(keys, key, strict=True)) | describe(own) for key, own in rows.groupby(keys)]
