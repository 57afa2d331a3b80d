"""From recordings' scores to those of subjects, groups and the whole set."""

from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.kinds.heart_rate.tables import SERIES
from wearlab.metrics import AGREEMENT, ERRORS
from wearlab.stats.agreement import concordance, limits_of_agreement, pooled_products
from wearlab.stats.subjects import POSITIVE, SHARE, mean_interval
from wearlab.store.parquet import Table
from wearlab.store.tables import TRIAL

_SCORES = "subjects:int recordings:int missed_recordings:int windows:int coverage:float " + (
    " ".join(f"{column}:float" for metric in ERRORS + AGREEMENT for column in metric.columns)
)
SET_SCORES = Table("set_scores", f"method device site {_SCORES}")
GROUP_SCORES = Table("group_scores", f"method device site by attribute group {_SCORES}")


def in_order(recordings: pd.DataFrame, methods: list[str]) -> pd.DataFrame:
    """Sorted by sensor, then as the config lists the methods, then by subject."""
    place = {method: index for index, method in enumerate(methods)}
    ranked = recordings.assign(place=recordings.method.map(place).fillna(len(place)))
    ranked["is_comparator"] = ranked.place == len(place)
    order = ["is_comparator", "device", "site", "place", "method", *TRIAL]
    return ranked.sort_values(order, ignore_index=True)[recordings.columns]


def set_scores(recordings: pd.DataFrame) -> pd.DataFrame:
    return SET_SCORES.frame(
        dict(zip(SERIES, keys, strict=True)) | pooled(group)
        for keys, group in recordings.groupby(SERIES, sort=False)
    )


def group_scores(recordings: pd.DataFrame, by: str, groups: pd.Series) -> pd.DataFrame:
    """Scores within each value of ``groups``, which has one per recording."""
    keys = [*SERIES, "group"]
    grouping = {"by": by, "attribute": "" if by in ("subject", "activity") else by}
    return GROUP_SCORES.frame(
        dict(zip(keys, values, strict=True)) | grouping | pooled(group)
        for values, group in recordings.assign(group=groups).groupby(keys, sort=False)
    )


def pooled(recordings: pd.DataFrame) -> dict[str, Any]:
    """In every figure, each recording that has an estimate weighs the same."""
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
    for metric in ERRORS:
        row[metric.name] = metric.mean(scored[metric.name])
        if metric.interval:
            sums = np.bincount(subject, scored[metric.name] ** metric.power)
            ends = mean_interval(
                sums, _count(subject), SHARE if metric.unit == "share" else POSITIVE
            )
            row |= zip(metric.columns[1:], np.power(ends, 1 / metric.power), strict=True)
    return row | _agreement(scored, subject)


def _agreement(scored: dict[str, Any], subject: Any) -> dict[str, float]:
    """Over answered windows, with each recording scaled to their mean number."""
    x, y, size = (
        scored["mean_reference_bpm"],
        scored["mean_estimate_bpm"],
        scored["answered"].mean(),
    )
    names = ("ss_reference", "ss_estimate", "ss_cross")
    ss_x, ss_y, ss_xy = (scored[name] * size / scored["answered"] for name in names)
    sums, counts, sizes = np.bincount(subject, y - x), _count(subject), np.full(len(x), size)
    squares = (ss_x + ss_y - 2 * ss_xy).clip(0) + size * (y - x - (sums / counts)[subject]) ** 2
    bias, *limits = limits_of_agreement(size * counts, sums / counts, np.bincount(subject, squares))
    ccc = concordance(
        sizes.sum(),
        bias,
        pooled_products(sizes, x, x, ss_x),
        pooled_products(sizes, y, y, ss_y),
        pooled_products(sizes, x, y, ss_xy),
    )
    columns = [column for metric in AGREEMENT for column in metric.columns]
    return dict(zip(columns, [bias, *mean_interval(sums, counts), *limits, ccc], strict=True))


def _count(subject: Any) -> Floats:
    return np.bincount(subject).astype(float)
