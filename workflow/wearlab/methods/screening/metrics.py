"""How well cases were told from the others."""

import math
from typing import Any

import numpy as np

from wearlab.arrays import Bools, Floats


def confusion_metrics(y: Bools, predicted: Bools) -> dict[str, float]:
    """Return accuracy, sensitivity, specificity and balanced accuracy.

    A measure is NaN where its class is empty.
    """
    shares = {name: k / n if n else math.nan for name, (k, n) in _counts(y, predicted).items()}
    return shares | {"balanced_accuracy": (shares["sensitivity"] + shares["specificity"]) / 2}


def auc(cases: Floats, others: Floats) -> Any:
    """Return each row's chance that a case outscores one of the others, with ties as half."""
    from scipy.stats import mannwhitneyu

    if not (pairs := cases.shape[-1] * others.shape[-1]):
        return math.nan
    return mannwhitneyu(cases, others, axis=-1, method="asymptotic").statistic / pairs


def _counts(y: Bools, predicted: Bools) -> dict[str, tuple[int, int]]:
    y = np.asarray(y, dtype=bool)
    right = y == np.asarray(predicted, dtype=bool)
    groups = {"accuracy": right, "sensitivity": right[y], "specificity": right[~y]}
    return {name: (int(group.sum()), len(group)) for name, group in groups.items()}
