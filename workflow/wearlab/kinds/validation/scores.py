"""Errors and agreement of paired readings. In every figure, each recording weighs the same."""

from collections.abc import Iterator
from itertools import combinations, groupby, product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wearlab.designs.agreement.paired import corrected_pairs, difference
from wearlab.designs.rows import Row
from wearlab.kinds.validation.tables import ALL, DEVICE
from wearlab.stats.agreement import Z_95, limits_of_agreement
from wearlab.stats.repeated import (
    Pairs,
    intraclass_correlation,
    limit_intervals,
    lin_concordance,
    proportional_bias,
)
from wearlab.stats.subjects import FEWEST_SUBJECTS, POSITIVE, mean_interval
from wearlab.store.parquet import Table
from wearlab.store.tables import TRIAL


class Scope(NamedTuple):
    """What one row of a device covers."""

    name: str
    level: str  # "all", "group" or "activity"
    activities: list[str]


def scopes(activities: list[str], groups: dict[Any, list[Any]]) -> list[Scope]:
    found = [Scope(ALL, ALL, activities)]
    for name, members in groups.items():
        wanted = {str(member).casefold() for member in members}
        found.append(Scope(str(name), "group", [a for a in activities if a.casefold() in wanted]))
    taken = {scope.name: scope.activities for scope in found}
    return found + [
        Scope(f"{activity} (alone)" if activity in taken else activity, "activity", [activity])
        for activity in activities
        if taken.get(activity) != [activity]
    ]


def scored(epochs: pd.DataFrame, scope_list: list[Scope], unit: str) -> Iterator[tuple[Row, Scope]]:
    """A row for each device in each scope that it was worn in, with the widest scopes first."""
    devices = list(epochs.dropna(subset="reference").groupby(DEVICE))
    for _, [*alike] in groupby(scope_list, lambda scope: scope.level):
        for (key, own), scope in product(devices, alike):
            if len(part := own[own.activity.isin(scope.activities)]):
                names = {"activity": scope.name, "level": scope.level}
                yield dict(zip(DEVICE, key, strict=True)) | names | _score(part, unit), scope


def _score(epochs: pd.DataFrame, unit: str) -> Row:
    answered = epochs.dropna(subset="reading")
    recording = answered.groupby(TRIAL).ngroup().to_numpy()
    sizes, subjects = np.bincount(recording), answered.subject.nunique()
    row = {
        "subjects": subjects,
        "recordings": len(sizes),
        "missed_recordings": epochs.groupby(TRIAL).ngroups - len(sizes),
        "epochs" if unit == "bpm" else "windows": len(epochs),
        "pairs": len(answered),
        "coverage": len(answered) / len(epochs),
        "missing_share": epochs.missing.mean(),
        "note": _note(subjects),
    }
    if answered.empty:
        return row
    subject = pd.factorize(answered.subject, sort=True)[0]
    weight = sizes.mean() / sizes[recording]
    pairs = Pairs(answered.reference.to_numpy(), answered.reading.to_numpy(), subject, weight)
    return row | _errors(pairs, unit) | _agreement(pairs, unit) | _levels(pairs, unit)


def _note(subjects: int) -> str:
    if not subjects:
        return "no readings"
    few = f"no intervals with fewer than {FEWEST_SUBJECTS} subjects"
    alone = "; the limits are one person's" * (subjects == 1)
    return few + alone if subjects < FEWEST_SUBJECTS else ""


def _errors(pairs: Pairs, unit: str) -> Row:
    error = abs(pairs.reading - pairs.reference)
    row = {f"rmse_answered_{unit}": np.sqrt(pairs.sums(error**2).mean)}
    for name, suffix, values in (
        ("mae", unit, error),
        ("mape", "pct", 100 * error / pairs.reference),
    ):
        sums = pairs.sums(values)
        interval = mean_interval(sums.counts * sums.means, sums.counts, POSITIVE)
        row |= _with_interval(f"{name}_answered", f"_{suffix}", sums.mean, *interval)
    return row


def _agreement(pairs: Pairs, unit: str) -> Row:
    sums = pairs.differences
    bias, lower, upper = limits_of_agreement(*sums)
    of_lower, of_upper = limit_intervals(sums)
    of_bias = mean_interval(sums.counts * sums.means, sums.counts)
    error = np.sqrt(sums.terms()[0] / sums.subjects) if len(sums.counts) > 1 else np.nan
    return (
        _with_interval("bias", f"_{unit}", bias, *of_bias)
        | _with_interval("loa_lower", f"_{unit}", lower, *of_lower)
        | _with_interval("loa_upper", f"_{unit}", upper, *of_upper)
        | _with_interval("proportional_bias", "", *proportional_bias(pairs))
        | {"ccc": lin_concordance(pairs), "icc": intraclass_correlation(pairs)}
        | {f"difference_sd_{unit}": (upper - bias) / Z_95, f"bias_se_{unit}": error}
    )


def _levels(pairs: Pairs, unit: str) -> Row:
    row = {}
    for name, values in (("reference", pairs.reference), ("device", pairs.reading)):
        row[f"{name}_mean_{unit}"] = mean = pairs.sums(values).mean
        squares, freedom = (pairs.weight * (values - mean) ** 2).sum(), len(values) - 1
        row[f"{name}_sd_{unit}"] = np.sqrt(squares / freedom) if freedom else np.nan
    return row


def _with_interval(stem: str, suffix: str, value: float, low: float, high: float) -> Row:
    return {stem + suffix: value, f"{stem}_low": low, f"{stem}_high": high}


def device_differences(epochs: pd.DataFrame, table: Table, unit: str) -> pd.DataFrame:
    """Each pair of devices that were worn together, by MAE over the epochs that both answered."""
    known = epochs.dropna(subset="reference")
    known = known.assign(error=(known.reading - known.reference).abs())
    rows = []
    for (a, first), (b, second) in combinations(known.groupby(DEVICE), 2):
        both = first.merge(second, on=[*TRIAL, "start_s"], suffixes=("", "_other"))
        if both.empty:
            continue
        shared = both.error.notna() & both.error_other.notna()
        ours, theirs = (_recordings(both, side, shared) for side in ("error", "error_other"))
        row = dict(zip(table.columns, (*a, *b), strict=False)) | {"pairs": shared.sum()}
        row |= difference(ours, theirs, "error", True)
        rows.append({name.replace("_bpm", f"_{unit}"): value for name, value in row.items()})
    return corrected_pairs(table.frame(rows))


def _recordings(both: pd.DataFrame, side: str, shared: pd.Series) -> pd.DataFrame:
    own = both[TRIAL].assign(error=both[side].where(shared), answered=both[side].notna())
    return own.groupby(TRIAL, as_index=False).agg(
        error=("error", "mean"), answered=("answered", "sum"), windows=("answered", "size")
    )
