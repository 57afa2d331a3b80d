"""Heart rate, pulse intervals and breathing rate from a fingertip on a phone's camera."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.signal.grid import regularise
from wearlab.signal.rates import mean_in_windows, rate_from_intervals
from wearlab.signal.windows import covered_s
from wearlab.studies.companion import Shard, Tables
from wearlab.studies.exclusions import excluded
from wearlab.studies.respiration import reference_rate
from wearlab.tables.data import EXCLUSIONS
from wearlab.tables.fingertip import (
    BREATH_SCORES,
    BREATHS,
    INTERVAL_SCORES,
    INTERVALS,
    PAIRS,
    RECORDING,
    RECORDINGS,
    SCORES,
    WINDOWS,
)
from wearlab.tables.table import Table
from wearlab.vitals.finger_pulse import (
    RATE_HZ,
    WINDOW_S,
    best_channel,
    paired_intervals,
    pulse_intervals,
)
from wearlab.vitals.respiration import LOWEST_HZ, respiratory_rate

BREATH_METHODS = ("ridge", "fusion")
BREATH_WINDOW_S = 32.0
_MEASURED = (WINDOWS, INTERVALS, PAIRS, BREATHS)
_SENSOR = ["device", "site"]
References = dict[str, list[tuple[Floats, Floats]]]  # times and values, by kind of stream


def measure(shard: Shard, settings: dict[str, Any]) -> Tables:
    parts: dict[Table, list[pd.DataFrame]] = {table: [] for table in _MEASURED}
    left_out = []
    for trial in list[Any](shard.trials.itertuples()):
        streams = [
            stream
            for stream in list[Any](shard.store.of_session(trial).itertuples())
            if not excluded(shard.listed, trial, stream.device, stream.site)
        ]
        references = _references(shard, streams)
        for stream in (s for s in streams if s.kind == "ppg" and s.role != "reference"):
            key = {name: getattr(stream, name) for name in RECORDING[:-1]} | {"trial": trial.trial}
            try:
                for table, rows in _recording(shard, stream, trial, references).items():
                    parts[table].append(rows.assign(**key))
            except InputError as error:
                left_out.append(key | {"stage": "fingertip", "reason": error.reason, "file": ""})
    tables = {table: table.concat(rows) for table, rows in parts.items()}
    return tables | {EXCLUSIONS: EXCLUSIONS.frame(left_out)}


def conclude(
    measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: dict[str, Any]
) -> Tables:
    windows, intervals, pairs, breaths = (
        measured[table.name].sort_values(RECORDING, kind="stable", ignore_index=True)
        for table in _MEASURED
    )
    scored = windows.dropna(subset="reference_bpm")
    return {
        WINDOWS: windows,
        INTERVALS: intervals,
        BREATHS: breaths,
        RECORDINGS: RECORDINGS.frame(_each(windows, RECORDING, _summary)),
        SCORES: SCORES.frame(_each(scored, _SENSOR, _rate_scores)),
        INTERVAL_SCORES: INTERVAL_SCORES.frame(_each(pairs, _SENSOR, _interval_scores)),
        BREATH_SCORES: BREATH_SCORES.frame(_each(breaths, [*_SENSOR, "method"], _breath_scores)),
    }


def _references(shard: Shard, streams: list[Any]) -> References:
    found: References = {}
    for stream in streams:
        if stream.kind == "breaths" or (stream.kind in ("hr", "rr") and stream.role == "reference"):
            time_s, values = shard.store.read(stream)
            known = np.isfinite(values[:, 0])
            if known.any():
                found.setdefault(stream.kind, []).append((time_s[known], values[known, 0]))
    return found


def _recording(shard: Shard, stream: Any, trial: Any, references: References) -> Tables:
    time_s, values = shard.store.read(stream, trial.start_s, trial.end_s)
    # A slower camera keeps its own rate: on a finer grid its frames would pass for gaps.
    rate_hz = stream.rate_hz if stream.rate_hz < RATE_HZ / 2 else RATE_HZ
    colours = regularise(time_s, values, rate_hz, trial.start_s, trial.end_s)
    channel, rates = best_channel(colours, rate_hz)
    trace = colours[:, channel]
    closes_s, intervals_s = pulse_intervals(trace, rate_hz, rates)
    closes_s, starts_s = closes_s + trial.start_s, rates.start_s.to_numpy() + trial.start_s
    tables = {
        WINDOWS: rates.assign(
            channel=stream.channels[channel] if rates.bpm.notna().any() else "none",
            start_s=starts_s,
            reference_bpm=_reference_bpm(references, starts_s, trial),
        ),
        INTERVALS: pd.DataFrame({"time_s": closes_s, "interval_ms": 1000 * intervals_s}).dropna(),
    }
    if "rr" in references:
        tables[PAIRS] = _pairs(closes_s, intervals_s, references["rr"][0], trial)
    if covered_s(len(trace), rate_hz) >= BREATH_WINDOW_S and rate_hz >= LOWEST_HZ:
        tables[BREATHS] = _breaths(trace, rate_hz, references, trial)
    return tables


def _reference_bpm(references: References, starts_s: Floats, trial: Any) -> Floats:
    if "rr" in references:
        return rate_from_intervals(*references["rr"][0], starts_s, WINDOW_S)
    if "hr" not in references:
        return np.full(len(starts_s), np.nan)
    time_s, bpm = references["hr"][0]
    if len(bpm) == 1 and trial.start_s <= time_s[0] <= trial.end_s:  # one reading for a whole clip
        return np.full(len(starts_s), bpm[0])
    return mean_in_windows(time_s, bpm, starts_s, WINDOW_S)


def _pairs(
    closes_s: Floats, intervals_s: Floats, reference: tuple[Floats, Floats], trial: Any
) -> pd.DataFrame:
    within = (reference[0] >= trial.start_s) & (reference[0] < trial.end_s)
    beats_s, rr_s = reference[0][within], reference[1][within]
    paired_s = paired_intervals(closes_s, intervals_s, beats_s, rr_s)
    return pd.DataFrame(
        {"time_s": beats_s, "interval_ms": 1000 * paired_s, "reference_ms": 1000 * rr_s}
    )


def _breaths(trace: Floats, rate_hz: float, references: References, trial: Any) -> pd.DataFrame:
    rows = pd.concat(
        respiratory_rate(trace, rate_hz, method=name, window=BREATH_WINDOW_S).assign(method=name)
        for name in BREATH_METHODS
    )
    starts_s = rows.start_s.to_numpy() + trial.start_s
    marks_s = [np.unique(time_s) for time_s, _ in references.get("breaths", [])]
    reference = reference_rate(marks_s, starts_s, BREATH_WINDOW_S) if marks_s else np.nan
    return rows.assign(start_s=starts_s, reference_per_min=reference)


def _each(
    rows: pd.DataFrame, keys: list[str], describe: Callable[[pd.DataFrame], dict[str, Any]]
) -> list[dict[str, Any]]:
    return [dict(zip(keys, key, strict=True)) | describe(own) for key, own in rows.groupby(keys)]


def _errors(windows: pd.DataFrame) -> dict[str, Any]:
    errors = (windows.bpm - windows.reference_bpm).abs().dropna()
    return {
        "windows": len(windows),
        "coverage": windows.bpm.notna().mean(),
        "median_error_bpm": errors.median(),
        "mae_bpm": errors.mean(),
    }


def _summary(windows: pd.DataFrame) -> dict[str, Any]:
    return _errors(windows) | {
        "channel": windows.channel.iloc[0],
        "quality": windows.quality.mean(),
        "median_bpm": windows.bpm.dropna().median(),
        "reference_bpm": windows.reference_bpm.dropna().median(),
    }


def _rate_scores(windows: pd.DataFrame) -> dict[str, Any]:
    medians = windows.groupby(RECORDING)[["bpm", "reference_bpm"]].median()
    close = (medians.bpm - medians.reference_bpm).abs() <= 5  # no rate at all is a miss
    return _errors(windows) | {"recordings": len(medians), "within_5_bpm": close.mean()}


def _interval_scores(pairs: pd.DataFrame) -> dict[str, Any]:
    errors = (pairs.interval_ms - pairs.reference_ms).abs().dropna()
    return {
        "recordings": pairs.groupby(RECORDING).ngroups,
        "intervals": len(pairs),
        "coverage": len(errors) / len(pairs),
        "median_error_ms": errors.median(),
        "mae_ms": errors.mean(),
    }


def _breath_scores(windows: pd.DataFrame) -> dict[str, Any]:
    errors = (windows.breaths_per_min - windows.reference_per_min).abs().dropna()
    return {
        "recordings": windows.groupby(RECORDING).ngroups,
        "windows": len(windows),
        "coverage": windows.breaths_per_min.notna().mean(),
        "median_per_min": windows.breaths_per_min.dropna().median(),
        "scored_windows": len(errors),
        "mae_per_min": errors.mean(),
    }
