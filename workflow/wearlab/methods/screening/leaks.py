"""Signs that a table gives its labels away, which no cross-validation or permutation can notice.

`benchmarks/screening_checks.py leaks` counts the leaks found, and the notes on honest tables.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Bools, Floats, Ints
from wearlab.errors import some

LEAK = "Possible leak"
_REGROUP = "Remove copies, or give `groups` so that related rows are held out together"
_COPY_AGREEMENT = 0.92  # balanced accuracy, of a feature with two values
_COPY_GAP_SD = 8.0  # between the classes' means; measurements of people overlap far more
_CODE_LEVELS = 6
_ROTATIONS = 20  # random rotations of the table, which show how close rows come by chance
_MOST_PROBED = 500  # rows whose nearest neighbour is sought, to bound the work
_NEAR_COPY = 0.4  # a row under this share of the chance distance from another is a near copy
_CLUSTERED = 0.85  # rows are clustered if their typical distance is under this share of chance's
_BOOKKEEPING = re.compile(
    r"(.*_)?(id|uid|date|datetime|timestamp)(_.*)?|unnamed_\d+|index|idx|order"
    r"|(row|subject|participant|patient|record)_?(id|no|nr|num|number|index)?"
)


def leak_notes(table: pd.DataFrame, y: Bools, groups: Ints, dates: Iterable[Any] = ()) -> list[str]:
    """Return notes on features or rows that may give the labels away.

    ``table`` has numbers only. ``dates`` names the columns that were dates.
    """
    x = np.where(np.isfinite(values := table.to_numpy(float)), values, np.nan)
    signs = [*_telling_features(x, table.columns, y, set(dates))]
    x = x[:, np.fmin.reduce(x) < np.fmax.reduce(x)]
    if x.size:
        signs += _related_rows(x, table.index, y, groups)
    return [f"{LEAK}: {sign}." for sign in signs]


def _telling_features(x: Floats, names: pd.Index, y: Bools, dates: set[Any]) -> Iterator[str]:
    copies = np.array([_recodes_label(column, y) for column in x.T])
    if copies.any():
        yield f"the label seems to be among the features, as {some(names[copies])}. Remove it"
    counts = np.array([_counts_rows(column) for column in x.T])
    if counts.sum() > max(3, len(names) / 2):  # a table of ranks
        counts[:] = False
    suspects = counts | [name in dates or _is_named_as_id(name) for name in names]
    found = [i for i in np.flatnonzero(suspects & ~copies) if _follows_labels(x[:, i], y)]
    if found:
        yield f"an ID, row number or date follows the labels: {some(names[found])}. Remove it"


def _recodes_label(values: Floats, y: Bools) -> bool:
    known = np.isfinite(values)
    if _agree(known, y):
        return True
    cases, others = values[known & y], values[known & ~y]
    if min(len(cases), len(others)) < 2:
        return False
    levels = np.unique(values[known])
    if len(levels) == 2:
        return _agree(values[known] == levels[0], y[known])
    is_code = len(levels) <= min(_CODE_LEVELS, known.sum() / 4)
    if is_code or min(np.ptp(cases), np.ptp(others)) == 0:
        return not np.isin(cases, others).any()
    cases, others = (part / np.abs(levels).max() for part in (cases, others))
    spread = np.sqrt((cases.var(ddof=1) + others.var(ddof=1)) / 2)
    return bool(abs(cases.mean() - others.mean()) > _COPY_GAP_SD * spread)


def _agree(marked: Bools, y: Bools) -> bool:
    balanced = (marked[y].mean() + 1 - marked[~y].mean()) / 2
    return bool(max(balanced, 1 - balanced) >= _COPY_AGREEMENT)


def _is_named_as_id(name: Any) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|\W+", "_", str(name).strip())
    return bool(_BOOKKEEPING.fullmatch(words.lower()))


def _counts_rows(values: Floats) -> bool:
    """Tell whether values count up in even steps, run with the rows, or read as dates."""
    values = values[np.isfinite(values)]
    levels, repeats = np.unique(values, return_counts=True)
    if len(levels) < 10:
        return False
    steps, changes = np.diff(levels), np.diff(values)
    is_even = np.isclose(steps, np.median(steps), atol=0).mean() > 0.5 and np.ptp(repeats) == 0
    # The years 1990 to 2040: as yyyymmdd, and as Unix time in s, ms, µs or ns.
    eras = [(1990e4, 2040e4), *((0.63e9 * unit, 2.2e9 * unit) for unit in (1, 1e3, 1e6, 1e9))]
    is_date = any(first < levels[0] and levels[-1] < last for first, last in eras)
    return bool(is_even or is_date or (changes >= 0).all() or (changes <= 0).all())


def _follows_labels(values: Floats, y: Bools) -> bool:
    """Tell whether the cases lie to one side, or come in runs."""
    from scipy import stats

    values, y = values[np.isfinite(values)], y[np.isfinite(values)]
    if y.all() or not y.any() or np.ptp(values) == 0:
        return False
    ranked = y[np.lexsort((np.random.default_rng(0).random(len(y)), values))]
    changes = np.count_nonzero(np.diff(ranked))
    in_runs = stats.binom.cdf(changes, len(y) - 1, 2 * y.mean() * (1 - y.mean())) < 0.01
    return bool(in_runs or stats.mannwhitneyu(values[y], values[~y]).pvalue < 0.05)


def _related_rows(x: Floats, subjects: pd.Index, y: Bools, groups: Ints) -> list[str]:
    from scipy import stats

    if (repeated := _repeated(x, groups)).any():
        return [f"rows are repeated: {some(subjects[repeated])}. {_REGROUP}"]
    if x.shape[1] < 2:
        return []
    probed = np.arange(len(x))[:: -(-len(x) // _MOST_PROBED)]
    distance, nearest, by_chance = _neighbours(_normal_scores(x, y), probed, groups)
    same_label = int((y[probed] == y[nearest]).sum())
    tells = stats.binom.sf(same_label - 1, len(probed), y.mean() ** 2 + (~y).mean() ** 2) < 0.001
    typical = np.log(by_chance).mean(axis=1)
    limit = typical.mean() + min(np.log(_CLUSTERED), -4 * typical.std())
    if tells and np.log(distance).mean() < limit:
        return [f"rows of one label come in close sets, like a subject's visits. {_REGROUP}"]
    if (close := distance < _NEAR_COPY * by_chance.min()).any():
        return [f"rows are nearly repeated: {some(subjects[probed[close]])}. {_REGROUP}"]
    return []


def _repeated(x: Floats, groups: Ints) -> Bools:
    """Find rows that equal one of another group, where chance cannot explain that."""
    distinct, kinds = np.unique(np.where(np.isnan(x), np.inf, x), axis=0, return_inverse=True)
    kinds = kinds.ravel()
    repeated = np.zeros(len(x), dtype=bool)
    for kind in np.flatnonzero(np.bincount(kinds) > 1):
        alike = np.where(np.isinf(distinct[kind]), 1, (distinct == distinct[kind]).mean(axis=0))
        if np.ptp(groups[kinds == kind]) and alike.prod() * len(x) < 0.001:
            repeated |= kinds == kind
    return repeated


def _normal_scores(x: Floats, y: Bools) -> Floats:
    """Return normal scores of the ranks within each class.

    So neither skew nor a true effect brings rows together.
    """
    from scipy import stats

    scores, rng = np.empty_like(x), np.random.default_rng(0)
    for members in (y, ~y):
        ranks = pd.DataFrame(x[members]).rank().to_numpy()
        ranks = np.nan_to_num(ranks, nan=(members.sum() + 1) / 2) + rng.random(ranks.shape) / 4
        spread_out = stats.rankdata(ranks, axis=0) - rng.random(ranks.shape) / 2 - 0.25
        scores[members] = stats.norm.ppf(spread_out / members.sum())
    return scores


def _neighbours(z: Floats, probed: Ints, groups: Ints) -> tuple[Floats, Ints, Floats]:
    """Return the distance to the nearest row of another group, and that row.

    Then the distances in tables rotated at random, which keep the features' correlations and lose
    any tie between rows.
    """
    apart = np.where(groups[probed, None] == groups, np.inf, 0)

    def distances(rows: Floats) -> Floats:
        lengths = (rows**2).sum(axis=1)
        squares = lengths[probed, None] + lengths - 2 * rows[probed] @ rows.T
        return np.sqrt(squares.clip(1e-12)) + apart

    rng, sizes = np.random.default_rng(0), np.linalg.svd(z, compute_uv=False)
    rotated = (np.linalg.qr(rng.normal(size=(len(z), len(sizes))))[0] for _ in range(_ROTATIONS))
    by_chance = np.array([distances(axes * sizes).min(axis=1) for axes in rotated])
    found = distances(z)
    return found.min(axis=1), found.argmin(axis=1), by_chance
