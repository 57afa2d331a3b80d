"""Activity level from the extremes of acceleration (Pham 2020)."""

import numpy as np
from numpy.typing import NDArray

from wearlab.arrays import Bools, Floats, Ints
from wearlab.signal.windows import covered_s, cut, window_starts

TEST_SHARE = 0.3
_LEAST_PRESENT = 0.9


def extremes(
    acc: Floats, rate_hz: float, window_s: float
) -> tuple[Floats, Floats, NDArray[np.str_]]:
    """Return each window's start, its three minima and three maxima, and why it has none.

    Windows do not overlap, so no sample is on both sides of a split.
    """
    starts_s = window_starts(covered_s(len(acc), rate_hz), window_s, window_s)
    if not len(starts_s):
        return starts_s, np.empty((0, 6)), np.empty(0, dtype=str)
    windows = cut(acc, rate_hz, starts_s, window_s)
    lowest, highest = np.fmin.reduce(windows, axis=2), np.fmax.reduce(windows, axis=2)
    missing = np.isfinite(windows).all(axis=1).mean(axis=1) < _LEAST_PRESENT
    # A coarse sensor at rest can repeat itself for a window, but it still feels gravity.
    stuck = (np.fmin.reduce(acc) == np.fmax.reduce(acc)).all()
    dead = stuck | ((lowest == 0) & (highest == 0)).all(axis=1)
    reasons = np.select([missing, dead], ["missing samples", "flat signal"], "")
    return starts_s, np.where(reasons[:, None] == "", np.hstack([lowest, highest]), np.nan), reasons


def random_split(levels: Ints, seed: int) -> Bools:
    """Which windows to test on: 30% of each level's, whoever they came from."""
    rng, tested = np.random.default_rng(seed), np.zeros(len(levels), dtype=bool)
    for level in np.unique(levels):
        own = np.flatnonzero(levels == level)
        tested[rng.choice(own, round(TEST_SHARE * len(own)), replace=False)] = True
    return tested


def svm(features: Floats, levels: Ints, unseen: Floats) -> Ints:
    """Linear, one level against another. Scaling makes it blind to the unit of acceleration."""
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler
    from sklearn.svm import SVC

    if len(np.unique(levels)) == 1:
        return majority(features, levels, unseen)
    # Solved tightly, or a processor's rounding would decide the windows near a boundary.
    model = make_pipeline(StandardScaler(), SVC(kernel="linear", tol=1e-8))
    return np.asarray(model.fit(features, levels).predict(unseen))


def majority(features: Floats, levels: Ints, unseen: Floats) -> Ints:
    """Return the commonest level in training, whatever the features."""
    return np.full(len(unseen), np.bincount(levels).argmax())
