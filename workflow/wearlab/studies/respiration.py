"""Breathing rate from each PPG, scored against marked breaths."""

from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.stats.agreement import limits_of_agreement
from wearlab.stats.subjects import mean_interval
from wearlab.studies.companion import Shard, Tables
from wearlab.studies.exclusions import excluded
from wearlab.tables.data import EXCLUSIONS
from wearlab.tables.respiration import BY_SUBJECT, SCORES, WINDOWS
from wearlab.vitals.respiration import respiratory_rate

AGREED_PER_MIN = 2.0
_SERIES = ["method", "device", "site"]


def measure(shard: Shard, settings: dict[str, Any]) -> Tables:
    windows, left_out = [], []
    for trial in list[Any](shard.trials.itertuples()):
        streams = [
            stream
            for stream in list[Any](shard.store.of_session(trial).itertuples())
            if not excluded(shard.listed, trial, stream.device, stream.site)
        ]
        marks_s = [_marks_s(shard, stream) for stream in streams if stream.kind == "breaths"]
        for stream in (stream for stream in streams if stream.kind == "ppg"):
            key = {name: getattr(stream, name) for name in ("subject", "session", "device", "site")}
            key["trial"] = trial.trial
            try:
                rows = _windows(shard, stream, trial, marks_s, settings)
            except InputError as error:
                left_out.append(key | {"stage": "respiration", "reason": error.reason, "file": ""})
            else:
                windows.append(rows.assign(**key))
    return {WINDOWS: WINDOWS.concat(windows), EXCLUSIONS: EXCLUSIONS.frame(left_out)}


def conclude(
    measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: dict[str, Any]
) -> Tables:
    order = [*_SERIES, "subject", "session", "trial", "start_s"]
    windows = measured[WINDOWS.name].sort_values(order, ignore_index=True)
    scored = windows.dropna(subset="reference_per_min")
    scored = scored.assign(error=scored.breaths_per_min - scored.reference_per_min)
    by_subject = [
        dict(zip(order, key, strict=False)) | _errors(rows)
        for key, rows in scored.groupby([*_SERIES, "subject"])
    ]
    scores = [
        dict(zip(_SERIES, key, strict=True)) | _errors(rows) | _spread(rows, settings["seed"])
        for key, rows in scored.groupby(_SERIES)
    ]
    return {
        WINDOWS: windows,
        SCORES: SCORES.frame(scores),
        BY_SUBJECT: BY_SUBJECT.frame(by_subject),
    }


def reference_rate(marks_s: list[Floats], starts_s: Floats, window_s: float) -> Floats:
    """The annotators' mean of 60 / mean breath length; NaN where they disagree or have none."""
    rates = np.full((len(marks_s), len(starts_s)), np.nan)
    for own, time_s in zip(rates, marks_s, strict=True):
        first, last = np.searchsorted(time_s, [starts_s, starts_s + window_s])
        some = last - first >= 2
        own[some] = 60 * (last - first - 1)[some] / (time_s[last[some] - 1] - time_s[first[some]])
    return np.where(np.ptp(rates, axis=0) <= AGREED_PER_MIN, rates.mean(axis=0), np.nan)


def _marks_s(shard: Shard, stream: Any) -> Floats:
    time_s, values = shard.store.read(stream)
    return np.unique(time_s[np.isfinite(values[:, 0])])


def _windows(
    shard: Shard, stream: Any, trial: Any, marks_s: list[Floats], settings: dict[str, Any]
) -> pd.DataFrame:
    ppg = shard.store.evenly(stream, trial.start_s, trial.end_s)
    window_s, step_s = settings["window_s"], settings["step_s"]
    rows = pd.concat(
        respiratory_rate(ppg, stream.rate_hz, method=method, window=window_s, step=step_s).assign(
            method=method
        )
        for method in settings["methods"]
    )
    rows[["start_s", "end_s"]] += trial.start_s
    starts_s = rows.start_s.to_numpy()
    reference = reference_rate(marks_s, starts_s, window_s) if marks_s else np.nan
    return rows.assign(reference_per_min=reference)


def _errors(rows: pd.DataFrame) -> dict[str, Any]:
    return {
        "windows": len(rows),
        "coverage": rows.error.notna().mean(),
        "mae_per_min": rows.error.abs().mean(),
    }


def _spread(rows: pd.DataFrame, seed: int) -> dict[str, Any]:
    answered = rows.dropna(subset="error")
    errors = answered.error.groupby(answered.subject)
    counts = errors.count().to_numpy(float)
    sums = answered.error.abs().groupby(answered.subject).sum().to_numpy()
    low, high = mean_interval(sums, counts, seed)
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
