"""Pair each window's reading with the mean of the reference over that window."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.studies.armband.readings import MEASURES, Measure, Windows
from wearlab.studies.companion import Shard, Tables
from wearlab.studies.exclusions import excluded
from wearlab.tables.armband import PAIRS
from wearlab.tables.data import EXCLUSIONS
from wearlab.tables.store import Store

Row = dict[str, Any]


def measure(shard: Shard, settings: dict[str, Any]) -> Tables:
    what = MEASURES[settings["measure"]]
    by_user = shard.listed[shard.listed.stage == "sheet"]
    sessions: dict[tuple[str, str], list[Any]] = {}
    for stream in list[Any](shard.store.streams.itertuples()):
        sessions.setdefault((stream.subject, stream.session), []).append(stream)
    pairs: list[Row] = []
    left_out: list[Row] = []
    for trial in list[Any](shard.trials.itertuples()):
        streams = sessions.get((trial.subject, trial.session), [])
        if trial.subject in by_user.subject.to_numpy():
            streams = [s for s in streams if not excluded(by_user, trial, s.device, s.site)]
            if excluded(by_user, trial):
                continue
        try:
            windows = _windows(trial, settings.get("window_s", what.window_s))
            references = _references(shard.store, streams, windows, what)
            sensors = _sensors(streams, what)
        except InputError as error:
            left_out.append(_exclusion(trial, error))
            continue
        for stream in sensors:
            try:
                for channel, rows in what.read(shard.store, stream, windows, settings["channels"]):
                    series = {"device": stream.device, "site": stream.site, "channel": channel}
                    key = _key(trial) | series | {"unit": what.unit}
                    pairs += _paired(key, windows, rows, references)
            except InputError as error:
                left_out.append(_exclusion(trial, error, stream.device, stream.site))
    return {PAIRS: _best_of_each_window(PAIRS.frame(pairs)), EXCLUSIONS: EXCLUSIONS.frame(left_out)}


def _windows(trial: Any, window_s: float) -> Windows:
    duration_s = trial.end_s - trial.start_s
    if duration_s <= 0 or duration_s + 1e-6 < window_s:
        raise InputError(
            f"the trial is shorter than a window of {window_s:g} s",
            "Lower `window_s`, or set it to 0 for whole trials.",
        )
    length_s = window_s or duration_s
    return Windows(trial.start_s, length_s, int((duration_s + 1e-6) // length_s))


def _references(store: Store, streams: list[Any], windows: Windows, what: Measure) -> Floats:
    """A window takes its value from the first reference that has one."""
    means = np.full(windows.count, np.nan)
    for stream in streams:
        if stream.role == "reference" and stream.kind == what.reference_kind:
            time_s, values = store.read(stream, *windows.edges_s[[0, -1]])
            own = windows.means(time_s, values[:, 0], what.plausible)
            means = np.where(np.isnan(means), own, means)
    if np.isnan(means).all():
        low, high = what.plausible
        raise InputError(
            f"no reference of kind {what.reference_kind} between {low} and {high} {what.unit}",
            "Check its role, unit and times.",
        )
    return means


def _sensors(streams: list[Any], what: Measure) -> list[Any]:
    sensors = [s for s in streams if s.role != "reference" and s.kind == what.sensor_kind]
    if not sensors:
        raise InputError(f"no stream of kind {what.sensor_kind} to calibrate", "Add a recording.")
    return sensors


def _paired(key: Row, windows: Windows, rows: pd.DataFrame, references: Floats) -> Iterator[Row]:
    """Windows without a reading stay, and count against coverage."""
    found = list(zip(rows.reading, rows.reason, strict=True))
    found += [(np.nan, "too short")] * (windows.count - len(found))
    for start_s, reference, (value, reason) in zip(
        windows.edges_s, references, found, strict=False
    ):
        if np.isfinite(reference):
            yield key | dict(start_s=start_s, reading=value, reference=reference, reason=reason)


def _best_of_each_window(pairs: pd.DataFrame) -> pd.DataFrame:
    """A sensor recorded in several files has a row from each, and most of those are empty."""
    window = [name for name in PAIRS.columns if name not in ("reading", "reference", "reason")]
    return pairs.sort_values("reason", kind="stable").drop_duplicates(window).sort_index()


def _key(trial: Any) -> Row:
    return {"subject": trial.subject, "session": trial.session, "trial": trial.trial}


def _exclusion(trial: Any, error: InputError, device: str = "", site: str = "") -> Row:
    where = {"stage": "pairing", "device": device, "site": site, "file": ""}
    return _key(trial) | where | {"reason": str(error)}
