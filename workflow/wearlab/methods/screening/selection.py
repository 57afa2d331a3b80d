"""Ranking features one by one, for many folds at once.

``z`` is (folds, subjects, features). ``y`` is (folds, training subjects), and any subjects beyond
those are not looked at.
"""

import numpy as np

from wearlab.arrays import Bools, Floats, Ints
from wearlab.methods.screening.procedure import Procedure
from wearlab.signal.compiled import entry


def select(z: Floats, y: Bools, usable: Bools, procedure: Procedure) -> Bools:
    """Return each fold's best usable features. A tie goes to the earlier column."""
    if procedure.selector == "none":
        return usable
    index = davies_bouldin(z, y) if procedure.selector == "davies_bouldin" else -anova_f(z, y)
    # Rounded, so that features which differ only in scale tie on every processor.
    index = np.where(usable, index, np.inf).astype(np.float32)
    last = np.sort(index)[:, : procedure.n_features][:, -1:]
    better, tied = index < last, (index == last) & usable
    places = procedure.n_features - better.sum(axis=1, keepdims=True)
    return better | (tied & (tied.cumsum(axis=1) <= places))


def davies_bouldin(z: Floats, y: Bools) -> Floats:
    """Return the classes' summed mean distances to their centres, over that between centres."""
    gap, distances = _about_centres(z, y, squared=False)
    return np.divide(distances.sum(axis=1), gap, out=np.full_like(gap, np.inf), where=gap > 0)


def anova_f(z: Floats, y: Bools) -> Floats:
    """Return the variance between the two classes over that within them."""
    gap, squares = _about_centres(z, y, squared=True)
    subjects, cases = y.shape[1], y.sum(axis=1, keepdims=True)
    between = cases * (subjects - cases) / subjects * gap**2
    within = (squares[:, 0] * (subjects - cases) + squares[:, 1] * cases) / (subjects - 2)
    return np.divide(between, within, out=np.where(between > 0, np.inf, 0), where=within > 0)


def _about_centres(z: Floats, y: Bools, squared: bool) -> tuple[Floats, Floats]:
    """Return how far apart the classes' centres are, and each one's mean distance from its own."""
    centres, distances = np.zeros((2, len(z), 2, z.shape[2]))
    _class_means(np.ascontiguousarray(z), y.astype(int), squared, centres, distances)
    return np.abs(centres[:, 1] - centres[:, 0]), distances


@entry
def _class_means(z: Floats, y: Ints, squared: bool, centres: Floats, distances: Floats) -> None:
    subjects, features = y.shape[1], z.shape[2]
    for fold in range(len(z)):
        cases = 0
        for i in range(subjects):
            cases += y[fold, i]
        shares = 1 / (subjects - cases), 1 / cases
        for i in range(subjects):
            share, centre = shares[y[fold, i]], centres[fold, y[fold, i]]
            for k in range(features):
                centre[k] += share * z[fold, i, k]
        for i in range(subjects):
            label = y[fold, i]
            share, centre, mean = shares[label], centres[fold, label], distances[fold, label]
            for k in range(features):
                distance = abs(z[fold, i, k] - centre[k])
                mean[k] += share * (distance * distance if squared else distance)
