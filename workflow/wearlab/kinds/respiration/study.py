"""Breathing rate from each PPG, scored against marked breaths."""

from typing import Any

import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.kinds.respiration.tables import BY_SUBJECT, SCORES, WINDOWS
from wearlab.recording.breaths import marked_breaths, rates_beside_marks
from wearlab.stats.agreement import limits_of_agreement
from wearlab.stats.subjects import POSITIVE, mean_interval
from wearlab.store.sensor_files import Files, by_sensor, rate_of, signal
from wearlab.store.shard import Row, Shard, Tables, exclusion, for_each, keys_of, why_unusable
from wearlab.store.signals import Store
from wearlab.store.tables import EXCLUSIONS
from wearlab.stream import pulse_channels

_SERIES = ["method", "device", "site"]
_STAGE = "respiration"
_UNSCORED = (
    "its rates are not scored: no window has marked breaths that agree. List their times as kind"
    " `breaths`, a row for each breath."
)


def measure(shard: Shard, settings: dict[str, Any]) -> Tables:
    windows, left_out = [], shard.without(shard.streams("ppg"), _STAGE, "PPG")
    for trial, streams in shard.each_trial():
        marks_s = marked_breaths(shard.store, streams)
        for files in by_sensor([stream for stream in streams if stream.kind == "ppg"]):
            try:
                rows = _windows(shard.store, files, trial, marks_s, settings)
            except InputError as error:
                left_out.append(exclusion(_STAGE, error.reason, files[0], trial))
                continue
            windows.append(rows.assign(**keys_of(files[0], trial)))
            if reason := why_unusable(rows.reason):
                left_out.append(exclusion(_STAGE, reason, files[0], trial))
            elif rows.reference_per_min.isna().all():
                left_out.append(exclusion("scoring", _UNSCORED, files[0], trial))
    return {WINDOWS: WINDOWS.concat(windows), EXCLUSIONS: EXCLUSIONS.frame(left_out)}


def conclude(
    measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: dict[str, Any]
) -> Tables:
    order = [*_SERIES, "subject", "session", "trial", "start_s"]
    windows = measured[WINDOWS.name].sort_values(order, ignore_index=True)
    scored = windows.dropna(subset="reference_per_min")
    scored = scored.assign(error=scored.breaths_per_min - scored.reference_per_min)
    by_subject = for_each(scored, [*_SERIES, "subject"], _errors)
    scores = for_each(scored, _SERIES, lambda rows: _errors(rows) | _spread(rows))
    return {
        WINDOWS: windows,
        SCORES: SCORES.frame(scores),
        BY_SUBJECT: BY_SUBJECT.frame(by_subject),
    }


def _windows(
    store: Store, files: Files, trial: Any, marks_s: list[Floats], settings: dict[str, Any]
) -> pd.DataFrame:
    window_s, rate_hz = settings["window_s"], rate_of(files)
    ppg = signal(store, files, rate_hz, trial.start_s, trial.end_s)
    if ppg.duration_s < window_s:
        cause = f"it lasts {ppg.length / rate_hz:.1f} s, less than a window of {window_s:g} s"
        raise InputError(cause, "Record for longer, or lower `window_s`.")
    ppg = ppg.mapped(lambda values: pulse_channels(values, files[0].channels))
    return rates_beside_marks(ppg, marks_s, trial, settings)


def _errors(rows: pd.DataFrame) -> Row:
    return {
        "windows": len(rows),
        "coverage": rows.error.notna().mean(),
        "mae_per_min": rows.error.abs().mean(),
    }


def _spread(rows: pd.DataFrame) -> Row:
    answered = rows.dropna(subset="error")
    errors = answered.error.groupby(answered.subject)
    counts = errors.count().to_numpy(float)
    sums = answered.error.abs().groupby(answered.subject).sum().to_numpy()
    low, high = mean_interval(sums, counts, POSITIVE)
    squares = errors.var(ddof=0).to_numpy() * counts
    bias, lower, upper = limits_of_agreement(counts, errors.mean().to_numpy(), squares)
    return {
        "subjects": rows.subject.nunique(),
        "mae_per_min_low": low,
        "mae_per_min_high": high,
        "bias_per_min": bias,
        "lower_limit_per_min": lower,
        "upper_limit_per_min": upper,
    }
