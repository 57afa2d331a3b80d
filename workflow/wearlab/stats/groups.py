"""Two independent groups, with one value for each subject, and standardised effects."""

import math

import numpy as np

from wearlab.arrays import Floats
from wearlab.stats.subjects import ALPHA, Interval

FEWEST_IN_GROUP = 3


def welch_interval(first: Floats, second: Floats) -> Interval:
    """Return a 95% interval of the difference of means, which lets the groups' spreads differ."""
    from statsmodels.stats.weightstats import CompareMeans

    if min(len(first), len(second)) < FEWEST_IN_GROUP or np.ptp(first) + np.ptp(second) == 0:
        return np.nan, np.nan
    low, high = CompareMeans.from_data(first, second).tconfint_diff(ALPHA, usevar="unequal")
    return float(low), float(high)


def shuffled_p(first: Floats, second: Floats, seed: int) -> float:
    """Return the two-sided p-value of Welch's t among relabellings (Janssen 1997)."""
    from scipy import stats

    if min(len(first), len(second)) < FEWEST_IN_GROUP:
        return np.nan
    test = stats.permutation_test(
        (first, second), _size_of_t, n_resamples=19_999, batch=2000, alternative="greater", rng=seed
    )
    return float(test.pvalue)


def smallest_shuffled_p(first: int, second: int) -> float:
    return (1 + (first == second)) / math.comb(first + second, first)


def _size_of_t(first: Floats, second: Floats, axis: int) -> Floats:
    variance = sum(x.var(axis, ddof=1) / x.shape[axis] for x in (first, second))
    return np.asarray(np.abs(first.mean(axis) - second.mean(axis)) / np.sqrt(variance + 1e-24))


def hedges_g(first: Floats, second: Floats | None = None) -> float:
    """Return Hedges' g between two groups, over their pooled SD.

    With one argument, it is that of paired differences, over their own SD.
    """
    groups = [first] if second is None else [first, second]
    freedom = sum(len(group) - 1 for group in groups)
    if freedom < 2 or min(map(len, groups)) < 2 or not any(np.ptp(group) for group in groups):
        return np.nan
    spread = np.sqrt(sum(len(group) * group.var() for group in groups) / freedom)
    difference = first.mean() - (0 if second is None else second.mean())
    return float((1 - 3 / (4 * freedom - 1)) * difference / spread)
