"""The classifiers. Each learns from a fold's training subjects and scores every subject.

``z`` holds the selected z-scores as (folds, features, subjects), with the held-out subjects last.
``y`` stops short of them, so their labels cannot be seen.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from wearlab.arrays import Bools, Floats
from wearlab.methods.screening.trees import case_shares

MIN_SAMPLES_SPLIT = 10
FOREST_TREES = 200
# At the library's 1e-3, a processor's rounding decides where the solver stops, and scores move in
# their third digit.
SVM_TOLERANCE = 1e-10


def classifier(name: str) -> Callable[[Floats, Bools, int], Floats]:
    """Return a function of ``z``, ``y`` and a seed that gives scores as (folds, subjects)."""
    return {"tree": _tree, "logistic": _logistic, "forest": _forest, "svm": _svm}[name]


def _tree(z: Floats, y: Bools, seed: int) -> Floats:
    return case_shares(z, y, np.ones((1, y.shape[1])), [seed], z.shape[1], MIN_SAMPLES_SPLIT)[:, 0]


def _logistic(z: Floats, y: Bools, seed: int) -> Floats:
    """Fit a logistic regression with a ridge penalty of fixed strength.

    Classes weigh the same, since otherwise leaving out a case lowers that fold's intercept.
    """
    from sklearn.linear_model import LogisticRegression

    def scores(x: Floats, labels: Bools) -> Floats:
        model = LogisticRegression(C=1.0, class_weight="balanced", max_iter=1000)
        return model.fit(x[: len(labels)], labels).predict_proba(x)[:, 1]

    return _fold_by_fold(scores, z, y)


def _forest(z: Floats, y: Bools, seed: int) -> Floats:
    """Fit Breiman's random forest.

    A subject is scored only by trees that did not draw it, because full-grown trees fit their own
    subjects perfectly and would leave no ROC to set a threshold on.
    """
    draws, seeds = _bootstrap(y.shape[1], FOREST_TREES, seed)
    unseen = np.pad(draws == 0, ((0, 0), (0, z.shape[2] - y.shape[1])), constant_values=True)

    def scores(x: Floats, labels: Bools) -> Floats:
        shares = case_shares(x.T[None], labels[None], draws, seeds, math.isqrt(z.shape[1]), 2)
        return np.mean(shares[0], axis=0, where=unseen)

    return _fold_by_fold(scores, z, y)


@lru_cache(maxsize=4)
def _bootstrap(subjects: int, trees: int, seed: int) -> tuple[Floats, list[int]]:
    """Return how often each tree draws each subject, and its seed."""
    rng = np.random.default_rng(seed)
    draws = rng.multinomial(subjects, np.full(subjects, 1 / subjects), trees).astype(float)
    return draws, rng.integers(2**32, size=trees).tolist()


def _svm(z: Floats, y: Bools, seed: int) -> Floats:
    """Fit a linear support vector machine of fixed cost, whose classes weigh the same."""
    from sklearn.svm import SVC

    def scores(x: Floats, labels: Bools) -> Floats:
        weights = len(labels) / (2 * np.where(labels, labels.sum(), (~labels).sum()))
        model = SVC(C=1.0, kernel="linear", tol=SVM_TOLERANCE)
        model.fit(x[: len(labels)], labels, sample_weight=weights)
        return x @ model.coef_[0] + model.intercept_[0]

    return _fold_by_fold(scores, z, y)


def _fold_by_fold(scores: Callable[[Floats, Bools], Floats], z: Floats, y: Bools) -> Floats:
    """Apply ``scores`` to each fold's (subjects, features) in turn."""
    from sklearn import config_context

    with config_context(assume_finite=True, skip_parameter_validation=True):
        return np.array([scores(x.T.copy(), labels) for x, labels in zip(z, y, strict=True)])
