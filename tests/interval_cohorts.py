"""Coverage of intervals in simulated cohorts, for the tests and for benchmarks/intervals.py."""

import numpy as np

from wearlab.stats.groups import welch_t
from wearlab.stats.subjects import POSITIVE, SHARE, SIGNED, mean_interval, paired_t

# A cohort's values, their true mean, and its bounds. Subjects' errors on SPC-2015 and BAMI-1 have
# logarithms with an SD of 0.3 to 0.9.
NORMAL = {
    "error": (lambda rng, n: rng.normal(10, 2, n), 10, POSITIVE),
    "bias": (lambda rng, n: rng.normal(0, 1, n), 0, SIGNED),
    "share": (lambda rng, n: rng.normal(0.6, 0.08, n), 0.6, SHARE),
}
SKEWED = {
    "error": (lambda rng, n: rng.lognormal(0, 0.9, n), np.exp(0.9**2 / 2), POSITIVE),
    "squared error": (lambda rng, n: rng.lognormal(0, 0.6, n) ** 2, np.exp(0.72), POSITIVE),
    "difference": (
        lambda rng, n: rng.lognormal(0, 0.7, n) - rng.lognormal(-0.5, 0.5, n),
        np.exp(0.7**2 / 2) - np.exp(-0.375),
        SIGNED,
    ),
    "share": (lambda rng, n: rng.beta(9, 1, n), 0.9, SHARE),
    "alarms": (lambda rng, n: rng.poisson(rng.gamma(2, 2, n)), 4, POSITIVE),
}
# Each has mean 0. A lognormal measure is normal on the scale that it is tested on.
CHANGES = {
    "normal": lambda rng, n: rng.normal(size=n),
    "skewed measure": lambda rng, n: rng.exponential(size=n) - rng.exponential(size=n),
    "skewed change": lambda rng, n: rng.exponential(size=n) - 1,
}


def of_mean(quantity, subjects, cohorts, most_recordings=1):
    draw, truth, bounds = quantity
    rng, covered = np.random.default_rng(0), []
    for _ in range(cohorts):
        counts = rng.integers(most_recordings, size=subjects) + 1.0
        low, high = mean_interval(draw(rng, subjects) * counts, counts, bounds)
        covered.append(low <= truth <= high)
    return np.mean(covered)


def of_paired_t(draw, subjects, cohorts):
    rng = np.random.default_rng(0)
    tests = (paired_t(draw(rng, subjects)) for _ in range(cohorts))
    return np.mean([test.low <= 0 <= test.high for test in tests])


def of_welch_t(draw, subjects, cohorts):
    rng = np.random.default_rng(0)
    tests = (welch_t(draw(rng, subjects), draw(rng, subjects)) for _ in range(cohorts))
    return np.mean([test.low <= 0 <= test.high for test in tests])
