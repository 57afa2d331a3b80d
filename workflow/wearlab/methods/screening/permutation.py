"""The exact permutation test, which gives the verdict, and the thesis's, which does not."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wearlab.arrays import Bools, Floats, Ints
from wearlab.errors import InputError
from wearlab.methods.screening.metrics import confusion_metrics
from wearlab.methods.screening.validation import Validator
from wearlab.stats.subjects import ALPHA

THESIS_DRAWS = 100
_AT_ONCE = 250  # permutations
_TIE = 1e-9  # different counts can give one balanced accuracy, rounded two ways


class Shuffler:
    """Permutes values within strata. Missing strata form one of their own.

    Groups that have one value throughout exchange it with each other. In any other group, values
    move within the group.
    """

    def __init__(
        self, values: ArrayLike, strata: ArrayLike | None = None, groups: Ints | None = None
    ) -> None:
        values = np.asarray(values)
        if strata is not None and np.shape(strata) != values.shape:
            raise InputError("strata do not match the labels", "Give one stratum per subject.")
        rows = np.arange(len(values))
        groups = rows if groups is None else groups
        stratum = 0 * rows if strata is None else pd.factorize(np.asarray(strata, object))[0]
        uniform = pd.Series(values).groupby(groups).transform("nunique").to_numpy() == 1
        self._units = pd.factorize(np.where(uniform, groups, -1 - rows))[0]  # what moves as one
        first = np.unique(self._units, return_index=True)[1]
        within = [{group} for group in np.where(uniform, "any", groups.astype(str))[first]]
        for unit, own in zip(self._units, stratum, strict=True):
            within[unit].add(own)
        self._pools = pd.factorize(pd.Series(list(map(frozenset, within))))[0]
        self._values = values[first]

    def __call__(self, index: int, seed: int) -> Any:
        """Return permutation number ``index``, which is the same in any job and for any model."""
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index,)))
        order = np.lexsort((rng.random(len(self._pools)), self._pools))
        shuffled = np.empty_like(self._values)
        shuffled[np.argsort(self._pools, kind="stable")] = self._values[order]
        return shuffled[self._units]

    def arrangements(self) -> int:
        """Return how many ways there are to split two classes.

        Swapping their names makes no new one.
        """
        sizes, cases = np.bincount(self._pools), np.bincount(self._pools, self._values).astype(int)
        ways = math.prod(map(math.comb, sizes.tolist(), cases.tolist()))
        return ways // 2 if (sizes == 2 * cases).all() else ways


def too_small(shuffle: Shuffler, permutations: int) -> list[str]:
    """Return a note if not even a perfect classifier could be significant."""
    never = f"The test can never give p < {ALPHA}"
    if permutations and (ways := shuffle.arrangements()) <= 1 / ALPHA:
        return [f"{never}: too few subjects or groups. Ways to arrange their labels: {ways}."]
    if 0 < permutations < 1 / ALPHA:
        return [f"{never}: too few permutations. It takes {1 / ALPHA:g}."]
    return []


def each_permuted_score(
    validate: Validator, shuffle: Shuffler, which: range, seed: int
) -> Iterator[tuple[float, float]]:
    """Yield the whole procedure's balanced accuracy and error rate for each permutation."""
    for index in which:
        labels = shuffle(index, seed)
        yield _score(labels, validate(labels).predicted)


def _score(labels: Bools, predicted: Bools) -> tuple[float, float]:
    metrics = confusion_metrics(labels, predicted)
    return metrics["balanced_accuracy"], 1 - metrics["accuracy"]


def permuted_scores(
    validate: Validator, shuffle: Shuffler, which: range, seed: int
) -> tuple[Floats, Floats]:
    """Return the permutations' balanced accuracies and error rates."""
    scores: list[tuple[float, float]] = []
    for first in range(0, len(which), _AT_ONCE):
        labellings = np.array([shuffle(index, seed) for index in which[first : first + _AT_ONCE]])
        scores += map(_score, labellings, validate.predictions(labellings))
    balanced_accuracy, error_rate = np.reshape(scores, (-1, 2)).T
    return balanced_accuracy, error_rate


def exact_p(observed: float, permuted: ArrayLike) -> float:
    """Return (1 + permutations at least as good) / (1 + permutations).

    It is NaN if there is nothing to test.
    """
    scores = np.asarray(permuted, dtype=float)
    if scores.size == 0 or np.isnan(observed):
        return np.nan
    return (1 + int(as_good(observed, scores).sum())) / (1 + scores.size)


def as_good(observed: float, permuted: ArrayLike) -> Bools:
    return np.asarray(permuted) >= observed - _TIE


def thesis_draws(errors: int, n: int, seed: int) -> Floats:
    """Draw error rates from the beta posterior of ``errors`` in ``n``, under a flat prior."""
    return np.random.default_rng(seed).beta(errors + 1, n - errors + 1, THESIS_DRAWS)


def thesis_p(draws: Floats, permuted_error_rates: ArrayLike) -> float:
    """Test by one-sided Mann-Whitney that the draws are under the first 100 permuted rates.

    It counts draws as evidence, so it is far too often small on noise.
    """
    from scipy.stats import mannwhitneyu

    permuted = np.asarray(permuted_error_rates, dtype=float)[:THESIS_DRAWS]
    if permuted.size == 0:
        return np.nan
    return float(mannwhitneyu(draws, permuted, alternative="less").pvalue)
