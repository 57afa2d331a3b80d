"""Errors of heart rate, so that a column means the same in every kind of study."""

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.designs.rows import Row
from wearlab.metrics import ERRORS, Windows
from wearlab.signal.gaps import hold_last
from wearlab.stats.subjects import POSITIVE, mean_interval


def recording_errors(estimate: Floats, reference: Floats) -> Row:
    """Of one recording's windows, in order of time; NaN if none with a reference was answered.

    A declined window keeps the last estimate, and those before the first estimate take that one, so
    that declining gains nothing.
    """
    known = np.isfinite(reference)
    if not (answered := np.isfinite(estimate[known])).any():
        return {metric.name: np.nan for metric in ERRORS}
    held, reference = hold_last(estimate)[known], reference[known]
    windows = Windows(reference, held, np.abs(held - reference), answered)
    return {metric.name: metric.of(windows) for metric in ERRORS if metric.of}


def mean_errors(windows: pd.DataFrame, recording: list[str]) -> Row:
    """Of windows with ``start_s``, ``bpm`` and ``reference_bpm``. Recordings weigh the same."""
    scored = windows.assign(error=windows.bpm - windows.reference_bpm).dropna(subset="error")
    each = pd.DataFrame(
        [
            recording_errors(own.bpm.to_numpy(), own.reference_bpm.to_numpy())
            for _, own in windows.sort_values("start_s", kind="stable").groupby(recording)
        ],
        columns=[metric.name for metric in ERRORS],
    )
    errors = scored.groupby(recording).error
    return {metric.name: metric.mean(each[metric.name]) for metric in ERRORS} | {
        "bias_bpm": errors.mean().mean(),
        "median_error_bpm": _median(scored.error.abs(), 1 / errors.transform("size")),
    }


def mae_interval(windows: pd.DataFrame, recording: list[str]) -> Row:
    """Of the MAE that ``mean_errors`` gives, across subjects."""
    sums, counts = [], []
    for _, own in windows.groupby("subject"):
        sums.append(mean_errors(own, recording)["mae_bpm"])
        counts.append(own.dropna(subset=["bpm", "reference_bpm"]).groupby(recording).ngroups)
    low, high = mean_interval(np.multiply(sums, counts), np.array(counts, float), POSITIVE)
    return {"scored_subjects": np.count_nonzero(counts), "mae_low": low, "mae_high": high}


def _median(values: pd.Series, weights: pd.Series) -> float:
    if values.empty:
        return np.nan
    middle = np.quantile(values, [0.5 - 1e-12, 0.5 + 1e-12], weights=weights, method="inverted_cdf")
    return float(middle.mean())
