"""Intervals and tests that resample subjects, since one subject's recordings are not independent.

Each subject gives the sum of its values and their count. Pass subjects in sorted order, so that a
seed means the same resamples whatever order they were listed in.
"""

import numpy as np
from scipy import stats

from wearlab.arrays import Floats

FEWEST_SUBJECTS = 5  # below this a resampled interval says more about luck than about people


def mean_interval(
    sums: Floats, counts: Floats, seed: int, level: float = 0.95, resamples: int = 2000
) -> tuple[float, float]:
    """Percentile bootstrap interval of the mean of all values."""
    sums, counts = sums[counts > 0], counts[counts > 0]
    if len(sums) < FEWEST_SUBJECTS:
        return np.nan, np.nan
    drawn = np.random.default_rng(seed).integers(len(sums), size=(resamples, len(sums)))
    means = sums[drawn].sum(axis=1) / counts[drawn].sum(axis=1)
    low, high = np.quantile(means, [(1 - level) / 2, (1 + level) / 2])
    return float(low), float(high)


def sign_flip_p(sums: Floats, seed: int) -> float:
    """Two-sided p-value that paired differences are centred on zero; exact up to 14 subjects."""
    if len(sums) < FEWEST_SUBJECTS:
        return np.nan
    test = stats.permutation_test(
        (sums,), np.sum, permutation_type="samples", n_resamples=19_999, batch=2000, rng=seed
    )
    return float(test.pvalue)


def holm(p_values: Floats) -> Floats:
    """Holm's correction for the number of tests. NaN stands for a test that was not made."""
    from statsmodels.stats.multitest import multipletests

    corrected = np.full(len(p_values), np.nan)
    if (made := np.isfinite(p_values)).any():
        corrected[made] = multipletests(p_values[made], method="holm")[1]
    return corrected
