"""Pair each window's reading with the mean of the reference over that window."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.kinds.armband.readings import MEASURES, Measure, Windows
from wearlab.kinds.armband.tables import PAIRS
from wearlab.store.sensor_files import by_sensor
from wearlab.store.shard import Row, Shard, Tables, exclusion, keys_of, why_unusable
from wearlab.store.signals import Store
from wearlab.store.tables import EXCLUSIONS

_STAGE = "pairing"


def measure(shard: Shard, settings: dict[str, Any]) -> Tables:
    what = MEASURES[settings["measure"]]
    pairs: list[Row] = []
    left_out: list[Row] = []
    for trial, streams in shard.each_trial():
        try:
            windows = _windows(trial, settings.get("window_s", what.window_s))
            references = _references(shard.store, streams, windows, what)
            sensors = _sensors(streams, what)
        except InputError as error:
            left_out.append(exclusion(_STAGE, error.reason, trial))
            continue
        for files in by_sensor(sensors):
            own: list[Row] = []
            for stream in files:
                key = keys_of(stream, trial) | {"unit": what.unit}
                try:
                    for name, rows in what.read(shard.store, stream, windows, settings["channels"]):
                        own += _paired(key | {"channel": name}, windows, rows, references)
                except InputError as error:
                    left_out.append(exclusion(_STAGE, error.reason, stream, trial))
            if own and (reason := why_unusable([row["reason"] for row in own])):
                left_out.append(exclusion(_STAGE, reason, files[0], trial))
            pairs += own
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
            "List one with the role `reference`, and check its unit and times.",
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
