"""95% intervals of a classifier's scores.

They take subjects, or groups, to be independent. Each held-out subject also trains the models that
score the others, so a learned model's cover less: see `benchmarks/screening_checks.py intervals`.
"""

import math

import numpy as np
from scipy import special

from wearlab.arrays import Bools, Floats, Ints
from wearlab.methods.screening.metrics import auc, confusion_metrics
from wearlab.stats.subjects import Interval

CHANCE = 0.5
_Z = special.ndtri(0.975)


def metrics_with_intervals(
    y: Bools, predicted: Bools, ranking: Floats, groups: Ints
) -> dict[str, float]:
    """Return ``confusion_metrics`` and the ``auc`` of ``ranking``, each with its interval."""
    right = y == predicted
    metrics = confusion_metrics(y, predicted) | {"auc": float(auc(ranking[y], ranking[~y]))}
    intervals = {}
    for name, among in (("accuracy", y | ~y), ("sensitivity", y), ("specificity", ~y)):
        own = right[among]
        effective = len(own) / _design_effect(own - own.mean(), groups[among])
        intervals[name] = _wilson(own.mean(), effective)
    intervals["balanced_accuracy"] = _balanced_accuracy(y, right, groups)
    intervals["auc"] = _auc(metrics["auc"], y, ranking, groups)
    for name, (low, high) in intervals.items():
        metrics |= {f"{name}_low": low, f"{name}_high": high}
    return metrics


def _wilson(share: float, n: float) -> Interval:
    """Return Wilson's interval, for an effective number of trials that need not be whole."""
    reach = _Z * math.sqrt(n * share * (1 - share) + _Z**2 / 4)
    low, high = ((n * share + _Z**2 / 2 + side * reach) / (n + _Z**2) for side in (-1, 1))
    return (low if share > 0 else 0.0), (high if share < 1 else 1.0)


def _balanced_accuracy(y: Bools, right: Bools, groups: Ints) -> Interval:
    """Combine the two classes' Wilson intervals by Newcombe's (1998) square-and-add."""
    shares, sizes = np.array([right[~y].mean(), right[y].mean()]), np.bincount(y)
    own = y.astype(int)
    inflation = _design_effect((right - shares[own]) / sizes[own], groups)
    ends = np.array([_wilson(*each) for each in zip(shares, sizes / inflation, strict=True)])
    below, above = np.hypot(*(ends - shares[:, None])) / 2
    return shares.mean() - below, shares.mean() + above


def _auc(found: float, y: Bools, ranking: Floats, groups: Ints) -> Interval:
    """Return the interval of Newcombe's (2006) method 5."""
    from scipy import optimize

    deviations = (1 + np.sign(ranking[y, None] - ranking[~y])) / 2 - found
    residuals = np.empty(len(y))
    residuals[y], residuals[~y] = deviations.sum(axis=1), deviations.sum(axis=0)
    inflation = _design_effect(residuals, groups)

    def beyond(area: float) -> float:
        spread = 1 + (len(y) / 2 - 1) * ((1 - area) / (2 - area) + area / (1 + area))
        variance = inflation * area * (1 - area) * spread / deviations.size
        return abs(area - found) - _Z * math.sqrt(variance)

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
