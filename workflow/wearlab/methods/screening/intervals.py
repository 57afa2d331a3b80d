"""95% intervals of what a procedure achieves, on average, in cohorts like this one.

Each held-out subject also trains the models that score the others, so errors are not independent,
and intervals that take them to be cover as little as 80%. The factors below widen them.
"""

import math

import numpy as np
from scipy import special

from wearlab.arrays import Bools, Floats, Ints
from wearlab.methods.screening.auc import Pairs
from wearlab.methods.screening.metrics import confusion_metrics
from wearlab.stats.subjects import Interval

CHANCE = 0.5
# Variance of a cross-validated figure over that of independent trials. Set on simulated cohorts
# of 24 to 55, and checked on others by `benchmarks/screening_checks.py intervals`.
_ACCURACY_INFLATION = 2.7
_AUC_INFLATION = 1.85
_Z = special.ndtri(0.975)


def metrics_with_intervals(
    y: Bools, predicted: Bools, pairs: Pairs, groups: Ints, learned: bool = True
) -> dict[str, float]:
    """Return ``confusion_metrics`` and ``auc``, each also as ``*_low`` and ``*_high``.

    A rule that was fixed beforehand, such as a questionnaire's cut-off, is not ``learned``.
    """
    right, excess = y == predicted, (_ACCURACY_INFLATION - 1) * learned
    intervals = {}
    for name, among in (("accuracy", y | ~y), ("sensitivity", y), ("specificity", ~y)):
        own = right[among]
        inflation = (1 + excess * among.mean()) * _design_effect(own - own.mean(), groups[among])
        intervals[name] = _wilson(own.mean(), len(own) / inflation)
    intervals["balanced_accuracy"] = _balanced_accuracy(y, right, groups, 1 + excess)
    intervals["auc"] = _auc(y, pairs, groups, (_AUC_INFLATION - 1) * learned)
    metrics = confusion_metrics(y, predicted) | {"auc": pairs.auc}
    for name, (low, high) in intervals.items():
        metrics |= {f"{name}_low": low, f"{name}_high": high}
    return metrics


def _wilson(share: float, n: float) -> Interval:
    """Return Wilson's interval, for an effective number of trials that need not be whole."""
    reach = _Z * math.sqrt(n * share * (1 - share) + _Z**2 / 4)
    low, high = ((n * share + _Z**2 / 2 + side * reach) / (n + _Z**2) for side in (-1, 1))
    return (low if share > 0 else 0.0), (high if share < 1 else 1.0)


def _balanced_accuracy(y: Bools, right: Bools, groups: Ints, inflation: float) -> Interval:
    """Combine the two classes' Wilson intervals by Newcombe's (1998) square-and-add."""
    shares, sizes = np.array([right[~y].mean(), right[y].mean()]), np.bincount(y)
    own = y.astype(int)
    inflation *= _design_effect((right - shares[own]) / sizes[own], groups)
    ends = np.array([_wilson(*each) for each in zip(shares, sizes / inflation, strict=True)])
    below, above = np.hypot(*(ends - shares[:, None])) / 2
    return shares.mean() - below, shares.mean() + above


def _auc(y: Bools, pairs: Pairs, groups: Ints, excess: float) -> Interval:
    """Return the interval of Newcombe's (2006) method 5, with the smaller variance of ties."""
    from scipy import optimize

    if math.isnan(found := pairs.auc):
        return math.nan, math.nan
    tied = pairs.pairs_tied.sum() / pairs.pairs.sum()
    inflation = (1 - tied**2) * (1 + excess * (1 - tied))
    inflation *= _design_effect(pairs.credit - found * pairs.pairs, groups)

    def beyond(auc: float) -> float:
        spread = 1 + (len(y) / 2 - 1) * ((1 - auc) / (2 - auc) + auc / (1 + auc))
        variance = inflation * auc * (1 - auc) * spread / (y.sum() * (~y).sum())
        return abs(auc - found) - _Z * math.sqrt(variance)

    inside = min(max(found, 1e-9), 1 - 1e-9)
    low, high = (end if end == found else optimize.brentq(beyond, inside, end) for end in (0, 1))
    return low, high


def _design_effect(residuals: Floats, groups: Ints) -> float:
    """Return how far groups raise the variance, given their number (Korn and Graubard 1998)."""
    sizes = np.bincount(groups)
    if (count := np.count_nonzero(sizes)) == len(groups):
        return 1.0
    if count == 1 or np.allclose(residuals, 0):  # nothing shows that a group's rows differ
        return float((sizes**2).sum() / len(groups))
    ratio = (np.bincount(groups, residuals) ** 2).sum() / (residuals**2).sum() * count / (count - 1)
    return max(1.0, float(ratio * (special.stdtrit(count - 1, 0.975) / _Z) ** 2))
