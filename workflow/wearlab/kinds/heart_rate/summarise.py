"""From recordings' scores to those of subjects, groups and the whole set."""

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.kinds.heart_rate.tables import PAIRS, SERIES, TRIAL
from wearlab.metrics import AGREEMENT, ERRORS
from wearlab.stats.agreement import concordance, limits_of_agreement, pooled_products
from wearlab.stats.subjects import holm, mean_interval, sign_flip_p
from wearlab.store.parquet import Table

_SCORES = "subjects:int recordings:int missed_recordings:int windows:int coverage:float " + (
    " ".join(f"{column}:float" for metric in ERRORS + AGREEMENT for column in metric.columns)
)
SET_SCORES = Table("set_scores", f"method device site {_SCORES}")
GROUP_SCORES = Table("group_scores", f"method device site by group {_SCORES}")


def in_order(recordings: pd.DataFrame, methods: list[str]) -> pd.DataFrame:
    """Sorted by sensor, then as the config lists the methods, then by subject."""
    place = {method: index for index, method in enumerate(methods)}
    ranked = recordings.assign(place=recordings.method.map(place).fillna(len(place)))
    ranked["is_comparator"] = ranked.place == len(place)
    order = ["is_comparator", "device", "site", "place", "method", *TRIAL]
    return ranked.sort_values(order, ignore_index=True)[recordings.columns]


def set_scores(recordings: pd.DataFrame, seed: int) -> pd.DataFrame:
    return SET_SCORES.frame(
        dict(zip(SERIES, keys, strict=True)) | pooled(group, seed)
        for keys, group in recordings.groupby(SERIES, sort=False)
    )


def group_scores(recordings: pd.DataFrame, by: str, groups: pd.Series, seed: int) -> pd.DataFrame:
    """Scores within each value of ``groups``, which has one per recording."""
    keys = [*SERIES, "group"]
    return GROUP_SCORES.frame(
        dict(zip(keys, values, strict=True)) | {"by": by} | pooled(group, seed)
        for values, group in recordings.assign(group=groups).groupby(keys, sort=False)
    )


def pooled(recordings: pd.DataFrame, seed: int) -> dict[str, Any]:
    """Errors are means over the recordings that have one; agreement is over answered windows."""
    answered = recordings.answered.to_numpy()
    scored = {name: values.to_numpy()[answered > 0] for name, values in recordings.items()}
    subject = np.unique(scored["subject"].astype(str), return_inverse=True)[1]
    row = dict.fromkeys(SET_SCORES.columns[len(SERIES) :], np.nan) | {
        "subjects": len(set(subject)),
        "recordings": len(subject),
        "missed_recordings": len(recordings) - len(subject),
        "windows": recordings.windows.sum(),
        "coverage": answered.sum() / recordings.windows.sum(),
    }
    if not len(subject):
        return row
    for name, *ends in (metric.columns for metric in ERRORS):
        row[name] = scored[name].mean()
        if ends:
            interval = mean_interval(np.bincount(subject, scored[name]), _count(subject), seed)
            row |= zip(ends, interval, strict=True)
    return row | _agreement(scored, subject, seed)


def _agreement(scored: dict[str, Any], subject: Any, seed: int) -> dict[str, float]:
    counts, x, y = scored["answered"], scored["mean_reference_bpm"], scored["mean_estimate_bpm"]
    totals, sums = np.bincount(subject, counts), np.bincount(subject, counts * (y - x))
    squares = scored["ss_reference"] + scored["ss_estimate"] - 2 * scored["ss_cross"]
    squares = squares.clip(0) + counts * (y - x - (sums / totals)[subject]) ** 2
    bias, lower, upper = limits_of_agreement(totals, sums / totals, np.bincount(subject, squares))
    bias_low, bias_high = mean_interval(sums, totals, seed)
    return {
        "bias_bpm": bias,
        "bias_low": bias_low,
        "bias_high": bias_high,
        "loa_lower_bpm": lower,
        "loa_upper_bpm": upper,
        "ccc": concordance(
            counts.sum(),
            bias,
            pooled_products(counts, x, x, scored["ss_reference"]),
            pooled_products(counts, y, y, scored["ss_estimate"]),
            pooled_products(counts, x, y, scored["ss_cross"]),
        ),
    }


def paired_differences(recordings: pd.DataFrame, methods: list[str], seed: int) -> pd.DataFrame:
    """Each pair of methods on each sensor, over the recordings that both answered.

    P-values are corrected by Holm's method and intervals by Bonferroni's, over all the pairs.
    """
    pairs = []
    for sensor, group in recordings[recordings.method.isin(methods)].groupby(["device", "site"]):
        by_method = dict(list(group.groupby("method", sort=False)))
        pairs += [(sensor, a, b, by_method[a], by_method[b]) for a, b in combinations(by_method, 2)]
    rows = [
        {"device": device, "site": site, "method": a, "other": b}
        | difference(ours, theirs, "mae_bpm", seed, 1 - 0.05 / len(pairs))
        for (device, site), a, b, ours, theirs in pairs
    ]
    corrected = holm(np.array([row["p_value"] for row in rows]))
    return PAIRS.frame(row | {"p_holm": p} for row, p in zip(rows, corrected, strict=True))


def difference(
    ours: pd.DataFrame, theirs: pd.DataFrame, error: str, seed: int, level: float = 0.95
) -> dict[str, Any]:
    """The mean of our ``error`` less theirs, over the trials that both have."""
    both = ours.merge(theirs, on=TRIAL, suffixes=("", "_other"))
    both = both.dropna(subset=[error, f"{error}_other"])
    differences = both[error] - both[f"{error}_other"]
    subject = np.unique(both.subject.to_numpy(str), return_inverse=True)[1]
    sums = np.bincount(subject, differences.to_numpy())
    low, high = mean_interval(sums, _count(subject), seed, level, resamples=20_000)
    return {
        "subjects": len(sums),
        "recordings": len(both),
        "coverage": ours.answered.sum() / ours.windows.sum(),
        "other_coverage": theirs.answered.sum() / theirs.windows.sum(),
        "error_bpm": both[error].mean(),
        "other_error_bpm": both[f"{error}_other"].mean(),
        "difference_bpm": differences.mean(),
        "difference_low": low,
        "difference_high": high,
        "p_value": sign_flip_p(sums, seed),
    }


def _count(subject: Any) -> Floats:
    return np.bincount(subject).astype(float)
