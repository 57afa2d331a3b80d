"""How well cases were told from the others, with 95% intervals."""

import math
from statistics import NormalDist

import numpy as np

from wearlab.arrays import Bools, Floats

RESAMPLES = 2000
_Z = NormalDist().inv_cdf(0.975)


def confusion_metrics(y: Bools, predicted: Bools) -> dict[str, float]:
    """Accuracy, sensitivity, specificity and balanced accuracy; NaN where a class is empty."""
    shares = {name: k / n if n else math.nan for name, (k, n) in _counts(y, predicted).items()}
    return shares | {"balanced_accuracy": (shares["sensitivity"] + shares["specificity"]) / 2}


def metrics_with_intervals(
    y: Bools, predicted: Bools, scores: Floats, seed: int
) -> dict[str, float]:
    """``confusion_metrics`` and ``auc``, each also as ``*_low`` and ``*_high``."""
    y, predicted = np.asarray(y, dtype=bool), np.asarray(predicted, dtype=bool)
    scores = np.asarray(scores, dtype=float)
    intervals = {name: wilson(*count) for name, count in _counts(y, predicted).items()}
    intervals |= _bootstrap(y, predicted, scores, seed)
    metrics = confusion_metrics(y, predicted) | {"auc": auc(y, scores)}
    for name, (low, high) in intervals.items():
        metrics |= {f"{name}_low": low, f"{name}_high": high}
    return metrics


def auc(y: Bools, scores: Floats) -> float:
    """The chance that a case outscores another subject, with ties as half."""
    return float(_wins(y, scores).mean()) if y.any() and not y.all() else math.nan


def wilson(successes: int, n: int) -> tuple[float, float]:
    """Wilson's score interval of a proportion."""
    if n == 0:
        return math.nan, math.nan
    centre = (successes + _Z**2 / 2) / (n + _Z**2)
    half = _Z * math.sqrt(successes * (n - successes) / n + _Z**2 / 4) / (n + _Z**2)
    return centre - half if successes else 0.0, centre + half if successes < n else 1.0


def _counts(y: Bools, predicted: Bools) -> dict[str, tuple[int, int]]:
    y = np.asarray(y, dtype=bool)
    right = y == np.asarray(predicted, dtype=bool)
    groups = {"accuracy": right, "sensitivity": right[y], "specificity": right[~y]}
    return {name: (int(group.sum()), len(group)) for name, group in groups.items()}


def _wins(y: Bools, scores: Floats) -> Floats:
    cases, others = scores[y, None], scores[~y]
    return np.where(
        np.isnan(cases) | np.isnan(others), np.nan, (cases > others) + (cases == others) / 2
    )


def _bootstrap(
    y: Bools, predicted: Bools, scores: Floats, seed: int
) -> dict[str, tuple[float, float]]:
    """Percentile intervals, drawing subjects within each class."""
    if y.all() or not y.any():
        return dict.fromkeys(("balanced_accuracy", "auc"), (math.nan, math.nan))
    order = np.lexsort((predicted, scores))  # so that the subjects' order does not matter
    y, predicted, scores = y[order], predicted[order], scores[order]
    rng = np.random.default_rng(seed)
    cases, others = (
        rng.multinomial(n, np.full(n, 1 / n), RESAMPLES) / n for n in (y.sum(), (~y).sum())
    )
    resampled = {
        "balanced_accuracy": (cases @ predicted[y] + others @ ~predicted[~y]) / 2,
        "auc": (cases @ _wins(y, scores) * others).sum(axis=1),
    }
    return {
        name: tuple(np.quantile(values, [0.025, 0.975]).round(12).tolist())
        for name, values in resampled.items()
    }
