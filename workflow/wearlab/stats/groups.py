"""Two independent groups, with one value for each subject, and standardised effects."""

import numpy as np

from wearlab.arrays import Floats
from wearlab.stats.subjects import ALPHA, TTest, varies

FEWEST_IN_GROUP = 3


def welch_t(first: Floats, second: Floats) -> TTest:
    """Test the difference of means by Welch's t, which lets the groups' spreads differ."""
    from statsmodels.stats.weightstats import CompareMeans

    if min(len(first), len(second)) < FEWEST_IN_GROUP or not (varies(first) or varies(second)):
        return TTest()
    means = CompareMeans.from_data(first, second)
    low, high = means.tconfint_diff(ALPHA, usevar="unequal")
    _, p_value, _ = means.ttest_ind(usevar="unequal")
    return TTest(float(low), float(high), float(p_value))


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
