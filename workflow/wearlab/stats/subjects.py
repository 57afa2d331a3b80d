"""Intervals and tests across subjects, since one subject's recordings are not independent.

`benchmarks/intervals.py` measures their coverage by simulation.
"""

from typing import NamedTuple

import numpy as np

from wearlab.arrays import Floats

ALPHA = 0.05
FEWEST_SUBJECTS = 5  # below this an interval says more about luck than about people
_ROUNDING = 1e-12  # a spread under this share of the values is rounding error
# The values that a mean can take.
SIGNED = (-np.inf, np.inf)
POSITIVE = (0.0, np.inf)
SHARE = (0.0, 1.0)

Interval = tuple[float, float]


class TTest(NamedTuple):
    """A two-sided test of a difference, and the 95% interval that belongs to it."""

    low: float = np.nan
    high: float = np.nan
    p_value: float = np.nan


def mean_interval(sums: Floats, counts: Floats, bounds: Interval = SIGNED) -> Interval:
    """Return Student's 95% interval of the mean of all values, unless the subjects are all alike.

    The standard error is the jackknife's, leaving out one subject at a time. With equal counts it
    is the usual one of the subjects' means. By the delta method, the interval of a ``POSITIVE``
    mean is formed on the log scale, and that of a ``SHARE`` on the logit scale.
    """
    from scipy import special

    sums, counts = sums[counts > 0], counts[counts > 0]
    if (n := len(sums)) < FEWEST_SUBJECTS:
        return np.nan, np.nan
    mean = sums.sum() / counts.sum()
    without_each = (sums.sum() - sums) / (counts.sum() - counts)
    error = np.sqrt((n - 1) * without_each.var())
    if not error > _ROUNDING * abs(mean):
        return np.nan, np.nan
    reach = error * special.stdtrit(n - 1, [ALPHA / 2, 1 - ALPHA / 2])
    if bounds == POSITIVE:
        low, high = mean * np.exp(reach / mean)
    elif bounds == SHARE:
        low, high = special.expit(special.logit(mean) + reach / (mean * (1 - mean)))
    else:
        low, high = mean + reach
    return float(low), float(high)


def paired_t(differences: Floats) -> TTest:
    """Test one difference for each subject, unless they are too few or all alike."""
    from scipy import stats

    if len(differences) < FEWEST_SUBJECTS or not varies(differences):
        return TTest()
    test = stats.ttest_1samp(differences, 0)
    low, high = test.confidence_interval(1 - ALPHA)
    return TTest(float(low), float(high), float(test.pvalue))


def varies(values: Floats) -> bool:
    return bool(np.ptp(values) > _ROUNDING * np.abs(values).max())


def wilson(successes: int, n: int) -> Interval:
    """Return Wilson's score interval of a proportion."""
    from scipy import stats

    return stats.binomtest(successes, n).proportion_ci(method="wilson") if n else (np.nan, np.nan)


def holm(p_values: Floats) -> Floats:
    """Apply Holm's correction for the number of tests. NaN stands for a test that was not made."""
    from statsmodels.stats.multitest import multipletests

    corrected = np.full(len(p_values), np.nan)
    if (made := np.isfinite(p_values)).any():
        corrected[made] = multipletests(p_values[made], method="holm")[1]
    return corrected
