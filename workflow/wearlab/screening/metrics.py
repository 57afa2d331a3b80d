"""How well cases were told from the others, with 95% intervals."""

import math
from typing import Any

import numpy as np
from scipy.stats import binomtest, mannwhitneyu

from wearlab.arrays import Bools, Floats, Ints

RESAMPLES = 2000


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
    metrics = confusion_metrics(y, predicted) | {"auc": auc(scores[y], scores[~y])}
    for name, (low, high) in intervals.items():
        metrics |= {f"{name}_low": low, f"{name}_high": high}
    return metrics


def auc(cases: Floats, others: Floats) -> Any:
    """The chance that a case outscores one of the others, with ties as half; one for each row."""
    if not (pairs := cases.shape[-1] * others.shape[-1]):
        return math.nan
    return mannwhitneyu(cases, others, axis=-1, method="asymptotic").statistic / pairs


def wilson(successes: int, n: int) -> tuple[float, float]:
    """Wilson's score interval of a proportion."""
    return binomtest(successes, n).proportion_ci(method="wilson") if n else (math.nan, math.nan)


def _counts(y: Bools, predicted: Bools) -> dict[str, tuple[int, int]]:
    y = np.asarray(y, dtype=bool)
    right = y == np.asarray(predicted, dtype=bool)
    groups = {"accuracy": right, "sensitivity": right[y], "specificity": right[~y]}
    return {name: (int(group.sum()), len(group)) for name, group in groups.items()}


def _bootstrap(
    y: Bools, predicted: Bools, scores: Floats, seed: int
) -> dict[str, tuple[float, float]]:
    """Percentile intervals, drawing subjects within each class."""
    if y.all() or not y.any():
        return dict.fromkeys(("balanced_accuracy", "auc"), (math.nan, math.nan))
    order = np.lexsort((predicted, scores))  # so that the subjects' order does not matter
    y, right, scores = y[order], (predicted == y)[order], scores[order]
    rng = np.random.default_rng(seed)
    cases, others = (_resampled(np.flatnonzero(group), rng) for group in (y, ~y))
    resampled = {
        "balanced_accuracy": (right[cases].mean(axis=1) + right[others].mean(axis=1)) / 2,
        "auc": auc(scores[cases], scores[others]),
    }
    return {
        name: tuple(np.quantile(values, [0.025, 0.975]).round(12).tolist())
        for name, values in resampled.items()
    }


def _resampled(subjects: Ints, rng: np.random.Generator) -> Ints:
    times = rng.multinomial(n := len(subjects), np.full(n, 1 / n), RESAMPLES)
    return np.tile(subjects, RESAMPLES).repeat(times.ravel()).reshape(RESAMPLES, n)
