"""Intervals and tests across subjects, since one subject's recordings are not independent.

Each subject gives the sum of its values and their count. `tests/stats/test_coverage.py` checks
coverage and false alarms by simulation.
"""

import numpy as np

from wearlab.arrays import Floats

ALPHA = 0.05
FEWEST_SUBJECTS = 5  # below this an interval says more about luck than about people
# The values that a mean can take.
SIGNED = (-np.inf, np.inf)
POSITIVE = (0.0, np.inf)
SHARE = (0.0, 1.0)

Interval = tuple[float, float]


def mean_interval(sums: Floats, counts: Floats, bounds: Interval = SIGNED) -> Interval:
    """Return a 95% interval of the mean of all values, unless the subjects are all alike.

    A few subjects show little of their population's skew, and errors are skewed. So it spans two
    intervals: one for the skew that they show, and one for the skew that ``bounds`` imply.
    """
    from scipy import special

    sums, counts = sums[counts > 0], counts[counts > 0]
    if (n := len(sums)) < FEWEST_SUBJECTS:
        return np.nan, np.nan
    mean = sums.sum() / counts.sum()
    influence = (n - 1) * (mean - (sums.sum() - sums) / (counts.sum() - counts))  # the jackknife's
    error, t = influence.std(ddof=1) / np.sqrt(n), special.stdtrit(n - 1, 1 - ALPHA / 2)
    if not error > 1e-12 * abs(mean):
        return np.nan, np.nan
    if bounds == POSITIVE:
        implied = mean * _lognormal_factors(error / mean, t, n)
    elif bounds == SHARE:
        reach = t * error / (mean * (1 - mean))
        implied = special.expit(special.logit(mean) + np.array([-reach, reach]))
    else:
        implied = mean + error * np.array([-t, t])
    ends = np.clip([*implied, *(mean - error * _hall_quantiles(influence, t))], *bounds)
    return float(ends.min()), float(ends.max())


def _hall_quantiles(values: Floats, t: float) -> Floats:
    """Return quantiles of a skewed mean's t statistic, by Hall's (1992) cubic transformation."""
    n, centred = len(values), (values - values.mean()) / values.std(ddof=1)
    skew = np.sqrt(n) * (centred**3).sum() / ((n - 1) * (n - 2))  # that of their mean
    shifted = np.array([-t, t]) - skew / 6
    root = np.cbrt(1 + skew * shifted)
    return 3 * shifted / (root**2 + root + 1)  # 3 (root - 1) / skew, also where the skew is 0


def _lognormal_factors(relative_error: float, t: float, n: int) -> Floats:
    """Return Zou and Donner's (2008) limits over the mean.

    They are those of a lognormal with this mean and variance.
    """
    from scipy import special

    variance = np.log1p(n * relative_error**2)
    limits = variance * (n - 1) / special.chdtri(n - 1, [ALPHA / 2, 1 - ALPHA / 2])
    return np.exp([-1, 1] * np.hypot(t * np.sqrt(variance / n), (limits - variance) / 2))


def wilson(successes: int, n: int) -> Interval:
    """Return Wilson's score interval of a proportion."""
    from scipy import stats

    return stats.binomtest(successes, n).proportion_ci(method="wilson") if n else (np.nan, np.nan)


def sign_flip_p(sums: Floats, seed: int) -> float:
    """Return the two-sided p-value that paired differences centre on 0; exact up to 14 subjects.

    Pass subjects in sorted order, so that a seed means the same whatever order they came in.
    """
    from scipy import stats

    if len(sums) < FEWEST_SUBJECTS:
        return np.nan
    test = stats.permutation_test(
        (sums,), np.sum, permutation_type="samples", n_resamples=19_999, batch=2000, rng=seed
    )
    return float(test.pvalue)


def subjects_to_pass(tests: int) -> int:
    """Return the fewest subjects for which the best of so many sign-flip tests can pass."""
    return int(np.ceil(np.log2(2 * tests / ALPHA)))


def holm(p_values: Floats) -> Floats:
    """Apply Holm's correction for the number of tests. NaN stands for a test that was not made."""
    from statsmodels.stats.multitest import multipletests

    corrected = np.full(len(p_values), np.nan)
    if (made := np.isfinite(p_values)).any():
        corrected[made] = multipletests(p_values[made], method="holm")[1]
    return corrected
