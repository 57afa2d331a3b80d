"""Agreement of two methods that measure each subject many times, while the true value varies.

Pairs may be weighted. `tests/stats/test_repeated.py` checks the intervals by simulation.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from wearlab.arrays import Floats, Ints
from wearlab.stats.agreement import Z_95, concordance, limits_of_agreement
from wearlab.stats.subjects import ALPHA, FEWEST_SUBJECTS, Interval, mean_interval

_TAILS = np.array([ALPHA / 2, 1 - ALPHA / 2])


class Sums(NamedTuple):
    """Each subject's weighted count, mean, and sum of squares about that mean."""

    counts: Floats
    means: Floats
    squares: Floats

    @property
    def mean(self) -> float:
        return float(np.average(self.means, weights=self.counts))

    @property
    def subjects(self) -> float:
        """Return Kish's effective number, which is their number where they weigh the same."""
        return float(self.counts.sum() ** 2 / (self.counts**2).sum())

    def terms(self) -> tuple[float, float]:
        """Return Zou's b and (1 - 1/h) w, which add up to the variance of one value."""
        total, n = self.counts.sum(), len(self.counts)
        within = self.squares.sum() / max(total - n, 1)
        if n < 2:
            return 0.0, within
        typical_count = (total - total / self.subjects) / (n - 1)
        between = (self.counts * (self.means - self.mean) ** 2).sum() / (n - 1)
        return between / typical_count, max(1 - 1 / typical_count, 0) * within


@dataclass(frozen=True)
class Pairs:
    reference: Floats
    reading: Floats
    subject: Ints  # numbered from 0, with none skipped
    weight: Floats  # with a mean of 1

    def sums(self, values: Floats) -> Sums:
        counts = np.bincount(self.subject, self.weight)
        means = np.bincount(self.subject, self.weight * values) / counts
        squares = self.weight * (values - means[self.subject]) ** 2
        return Sums(counts, means, np.bincount(self.subject, squares))

    @property
    def differences(self) -> Sums:
        return self.sums(self.reading - self.reference)


def limit_intervals(differences: Sums) -> tuple[Interval, Interval]:
    """Return 95% intervals of both limits of agreement, by Zou's (2013) MOVER."""
    if len(differences.counts) < FEWEST_SUBJECTS:
        return (np.nan, np.nan), (np.nan, np.nan)
    between, within = differences.terms()
    n, variance = differences.subjects, between + within
    reach = np.hypot(
        between * (_variance_factors(max(n - 1, 1)) - 1),
        within * (_variance_factors(_within_freedom(differences)) - 1),
    )
    ends = np.sqrt(np.maximum(variance + reach * [-1, 1], 0))
    inward, outward = Z_95 * np.sqrt(between / n + (ends - np.sqrt(variance)) ** 2)
    _, lower, upper = limits_of_agreement(*differences)
    return (lower - outward, lower + inward), (upper - inward, upper + outward)


def _variance_factors(freedom: float) -> Floats:
    return freedom / special.chdtri(freedom, _TAILS)


def _within_freedom(sums: Sums) -> float:
    """Return the degrees of freedom within subjects.

    Zou's N - n holds for independent pairs with one variance, and epochs are neither.

    So it is cut to Satterthwaite's, from how much the subjects' variances differ.
    """
    independent, n = max(sums.counts.sum() - len(sums.counts), 1), len(sums.counts)
    total = sums.squares.sum()
    scatter = ((sums.squares - total * sums.counts / sums.counts.sum()) ** 2).sum() * n / (n - 1)
    if not scatter > 0:
        return independent
    return float(np.clip(2 * total**2 / scatter, min(n, independent), independent))


def proportional_bias(pairs: Pairs) -> tuple[float, float, float]:
    """Return the slope of the difference on the reference within subjects, and its 95% interval.

    On the mean of the two, a noisy device would show a slope that it lacks (Krouwer 2008).
    """
    x, y = (
        values - pairs.sums(values).means[pairs.subject]
        for values in (pairs.reference, pairs.reading - pairs.reference)
    )
    products, squares = (np.bincount(pairs.subject, pairs.weight * x * v) for v in (y, x))
    if not squares.sum() > 1e-9 * len(x):
        return np.nan, np.nan, np.nan
    return float(products.sum() / squares.sum()), *mean_interval(products, squares)


def intraclass_correlation(pairs: Pairs) -> float:
    """Return the ICC of absolute agreement for one reading.

    It comes from the variances between and within subjects.

    With one pair for each subject, it is Shrout and Fleiss's ICC(2,1).
    """
    differences = pairs.differences
    both = sum(pairs.sums(pairs.reference).terms()) + sum(pairs.sums(pairs.reading).terms())
    between, within = differences.terms()
    total = both + differences.mean**2 - between / differences.subjects
    if len(pairs.subject) < 3 or not (both > 1e-12 and total > 0):
        return np.nan
    return float(np.clip((both - between - within) / total, -1, 1))


def lin_concordance(pairs: Pairs) -> float:
    if (count := len(pairs.subject)) < 2:
        return np.nan
    (xx, xy), (_, yy) = count * np.cov(
        pairs.reference, pairs.reading, aweights=pairs.weight, ddof=0
    )
    return concordance(count, pairs.differences.mean, xx, yy, xy)
