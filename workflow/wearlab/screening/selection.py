"""Ranking features one by one, for many folds at once.

``z`` is (folds, training subjects, features) and ``y`` is (folds, training subjects).
"""

import numpy as np

from wearlab.arrays import Bools, Floats
from wearlab.screening.procedure import Procedure


def select(z: Floats, y: Bools, usable: Bools, procedure: Procedure) -> Bools:
    """Each fold's best usable features. A tie goes to the earlier column."""
    if procedure.selector == "none":
        return usable
    index = davies_bouldin(z, y) if procedure.selector == "davies_bouldin" else -anova_f(z, y)
    # Rounded, so that features which differ only in scale tie on every processor.
    best = np.lexsort((index.astype(np.float32), ~usable))[:, : procedure.n_features]
    chosen = np.zeros_like(usable)
    np.put_along_axis(chosen, best, True, axis=1)
    return chosen & usable


def davies_bouldin(z: Floats, y: Bools) -> Floats:
    """The classes' summed mean distances to their centres, over the distance between centres."""
    shares, centres, residuals = _about_centres(z, y)
    scatter = (shares @ np.abs(residuals, out=residuals)).sum(axis=1)
    gap = np.abs(centres[:, 1] - centres[:, 0])
    return np.divide(scatter, gap, out=np.full_like(gap, np.inf), where=gap > 0)


def anova_f(z: Floats, y: Bools) -> Floats:
    """The variance between the two classes over that within them."""
    _, centres, residuals = _about_centres(z, y)
    subjects, cases = y.shape[1], y.sum(axis=1, keepdims=True)
    between = cases * (subjects - cases) / subjects * (centres[:, 1] - centres[:, 0]) ** 2
    within = np.einsum("fsk,fsk->fk", residuals, residuals) / (subjects - 2)
    return np.divide(between, within, out=np.where(between > 0, np.inf, 0), where=within > 0)


def _about_centres(z: Floats, y: Bools) -> tuple[Floats, Floats, Floats]:
    """Weights that average each class, the classes' centres, and each value less its centre."""
    members = np.stack([~y, y], axis=1).astype(float)
    shares = members / members.sum(axis=2, keepdims=True)
    centres = shares @ z
    residuals = members.transpose(0, 2, 1) @ centres
    return shares, centres, np.subtract(z, residuals, out=residuals)
