"""The classifiers. Each learns from a fold's training subjects and scores every subject.

``z`` holds the selected z-scores, with the held-out subjects in the last rows. ``y`` stops
short of them, so their labels cannot be seen.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from wearlab.arrays import Bools, Floats
from wearlab.screening.trees import case_shares, grower

FOREST_TREES = 200

Classifier = Callable[[Floats, Bools], tuple[Any, Floats]]  # gives the model and the scores


def classifier(name: str, seed: int) -> Classifier:
    return {"tree": _tree, "logistic": _logistic, "forest": _forest, "svm": _svm}[name](seed)


def _tree(seed: int) -> Classifier:
    growers = lru_cache(lambda features: grower(seed, features))

    def fit(z: Floats, y: Bools) -> tuple[Any, Floats]:
        x = z.astype(np.float32)
        tree = growers(x.shape[1])(x[: len(y)], y.astype(float)[:, None], None)
        return tree, case_shares(tree, x)

    return fit


def _logistic(seed: int) -> Classifier:
    """A ridge penalty of fixed strength. Classes weigh the same, since otherwise leaving out a
    case lowers that fold's intercept."""
    from sklearn.linear_model import LogisticRegression

    def fit(z: Floats, y: Bools) -> tuple[Any, Floats]:
        model = LogisticRegression(C=1.0, class_weight="balanced", max_iter=1000).fit(
            z[: len(y)], y
        )
        return model, model.predict_proba(z)[:, 1]

    return fit


def _forest(seed: int) -> Classifier:
    """Breiman's forest. A subject is scored only by trees that did not draw it, because full-grown
    trees fit their own subjects perfectly and would leave no ROC to set a threshold on."""

    def fit(z: Floats, y: Bools) -> tuple[Any, Floats]:
        x, target = z.astype(np.float32), y.astype(float)[:, None]
        rng = np.random.default_rng(seed)
        draws = rng.multinomial(len(y), np.full(len(y), 1 / len(y)), FOREST_TREES).astype(float)
        seeds = rng.integers(2**32, size=FOREST_TREES).tolist()
        trees = [
            grower(own, math.isqrt(x.shape[1]), min_samples_split=2)(x[: len(y)], target, weights)
            for own, weights in zip(seeds, draws, strict=True)
        ]
        unseen = np.column_stack([draws == 0, np.ones((FOREST_TREES, len(z) - len(y)), bool)])
        return trees, np.mean([case_shares(tree, x) for tree in trees], axis=0, where=unseen)

    return fit


def _svm(seed: int) -> Classifier:
    """A linear support vector machine of fixed cost, whose classes weigh the same."""
    from sklearn import config_context
    from sklearn.svm import SVC

    def fit(z: Floats, y: Bools) -> tuple[Any, Floats]:
        weights = len(y) / (2 * np.where(y, y.sum(), (~y).sum()))
        with config_context(assume_finite=True, skip_parameter_validation=True):
            model = SVC(C=1.0, kernel="linear").fit(z[: len(y)], y, sample_weight=weights)
        return model, z @ model.coef_[0] + model.intercept_[0]

    return fit
