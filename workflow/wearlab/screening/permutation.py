"""The exact permutation test, which gives the verdict, and the thesis's, which does not."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wearlab.arrays import Bools, Floats
from wearlab.errors import InputError
from wearlab.screening.metrics import confusion_metrics
from wearlab.screening.procedure import Procedure
from wearlab.screening.validation import Validator

ALPHA = 0.05
THESIS_DRAWS = 100
_TIE = 1e-9  # different counts can give one balanced accuracy, rounded two ways


def permuted_labels(y: Bools, index: int, seed: int, strata: ArrayLike | None = None) -> Bools:
    """Permutation number ``index``, within each stratum. Missing strata form one of their own."""
    if strata is not None and np.shape(strata) != np.shape(y):
        raise InputError("strata do not match the labels", "Give one stratum per subject.")
    groups = np.zeros(len(y)) if strata is None else pd.factorize(np.asarray(strata, object))[0]
    keys = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index,))).random(len(y))
    shuffled = np.array(y)
    shuffled[np.argsort(groups, kind="stable")] = shuffled[np.lexsort((keys, groups))]
    return shuffled


def each_permuted_score(
    validate: Validator, y: Bools, which: range, seed: int, strata: ArrayLike | None = None
) -> Iterator[tuple[float, float]]:
    """Balanced accuracy and error rate of the whole fold procedure, a permutation at a time."""
    for index in which:
        labels = permuted_labels(y, index, seed, strata)
        metrics = confusion_metrics(labels, validate(labels).predicted)
        yield metrics["balanced_accuracy"], 1 - metrics["accuracy"]


def permuted_scores(
    x: Floats,
    y: Bools,
    procedure: Procedure,
    which: range,
    seed: int,
    strata: ArrayLike | None = None,
) -> tuple[Floats, Floats]:
    """Balanced accuracies and error rates. A permutation is the same in any job, for any model."""
    scores = list(each_permuted_score(Validator(x, procedure), y, which, seed, strata))
    balanced_accuracy, error_rate = np.reshape(scores, (-1, 2)).T
    return balanced_accuracy, error_rate


def exact_p(observed: float, permuted: ArrayLike) -> float:
    """(1 + permutations at least as good) / (1 + permutations); NaN if there is nothing to test."""
    scores = np.asarray(permuted, dtype=float)
    if scores.size == 0 or np.isnan(observed):
        return np.nan
    return (1 + int(as_good(observed, scores).sum())) / (1 + scores.size)


def as_good(observed: float, permuted: ArrayLike) -> Bools:
    return np.asarray(permuted) >= observed - _TIE


def thesis_draws(errors: int, n: int, seed: int) -> Floats:
    """Error rates from the beta posterior of ``errors`` in ``n`` subjects, under a flat prior."""
    return np.random.default_rng(seed).beta(errors + 1, n - errors + 1, THESIS_DRAWS)


def thesis_p(draws: Floats, permuted_error_rates: ArrayLike) -> float:
    """One-sided Mann-Whitney, that the draws are under the first 100 permuted error rates.

    It counts draws as evidence, so it is far too often small on noise.
    """
    from scipy.stats import mannwhitneyu

    permuted = np.asarray(permuted_error_rates, dtype=float)[:THESIS_DRAWS]
    if permuted.size == 0:
        return np.nan
    return float(mannwhitneyu(draws, permuted, alternative="less").pvalue)
