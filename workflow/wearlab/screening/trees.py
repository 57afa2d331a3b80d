"""Scikit-learn's tree, without the checks that cost many times more than growing a small one.

The builder is private to scikit-learn, so it is first tried against the public class, which is
used instead if the two differ. `benchmarks/screening.py` times both.
"""

import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
from sklearn import config_context
from sklearn.tree import DecisionTreeClassifier

from wearlab.arrays import Floats

MIN_SAMPLES_SPLIT = 10
_INT32_MAX = 2**31 - 1

# Takes float32 features, labels as a float64 column, and weights or None; gives a `tree_`.
Grower = Callable[[Floats, Floats, Floats | None], Any]


def grower(seed: int, max_features: int, min_samples_split: int = MIN_SAMPLES_SPLIT) -> Grower:
    """A function that grows Gini trees, one after another."""
    make = _direct if _direct_works() else _public
    return make(seed % 2**32, max_features, min_samples_split)


def case_shares(tree: Any, x: Floats) -> Floats:
    """The share of cases in the leaf that each row of ``x`` (float32) falls into."""
    return tree.value[:, 0, 1][tree.apply(x)]


def _public(seed: int, max_features: int, min_samples_split: int) -> Grower:
    def grow(x: Floats, y: Floats, weights: Floats | None) -> Any:
        model = DecisionTreeClassifier(
            min_samples_split=min_samples_split, max_features=max_features, random_state=seed
        )
        with config_context(assume_finite=True, skip_parameter_validation=True):
            return model.fit(x, y.astype(bool), sample_weight=weights, check_input=False).tree_

    return grow


def _direct(seed: int, max_features: int, min_samples_split: int) -> Grower:
    from sklearn.tree import _criterion, _splitter, _tree

    classes = np.array([2], dtype=np.intp)
    gini = _criterion.Gini(1, classes)
    splitter = _splitter.BestSplitter(gini, max_features, 1, 0.0, _first_draw(seed), None)
    builder = _tree.DepthFirstTreeBuilder(splitter, min_samples_split, 1, 0.0, _INT32_MAX, 0.0)

    def grow(x: Floats, y: Floats, weights: Floats | None) -> Any:
        tree = _tree.Tree(x.shape[1], classes, 1)
        builder.build(tree, x, y, weights, None)
        return tree

    return grow


class _FirstDraw:
    """Stands in for a freshly seeded RandomState, of which a tree asks one number."""

    def __init__(self, seed: int) -> None:
        self.number = np.random.RandomState(seed).randint(0, _INT32_MAX)

    def randint(self, low: int, high: int) -> int:
        return self.number


_first_draw = cache(_FirstDraw)


@cache
def _direct_works() -> bool:
    rng = np.random.default_rng(0)
    x = rng.normal(size=(60, 6)).round(1).astype(np.float32)  # with ties
    y, draws = rng.integers(2, size=(60, 1)).astype(float), rng.poisson(size=60).astype(float)

    def shares(grow: Grower) -> list[Floats]:
        return [case_shares(grow(x, y, weights), x) for weights in (None, draws)]

    public = shares(_public(1, 3, MIN_SAMPLES_SPLIT))
    with suppress(Exception):  # a private interface can fail in any way
        if np.array_equal(shares(_direct(1, 3, MIN_SAMPLES_SPLIT)), public):
            return True
    warnings.warn("Trees are slower with this version of scikit-learn.", stacklevel=2)
    return False
