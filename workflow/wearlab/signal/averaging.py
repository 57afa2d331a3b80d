"""Means over whole intervals, at any ratio of rates."""

import numpy as np

from wearlab.arrays import Floats
from wearlab.signal.windows import batches

_PIECE_SAMPLES = 1 << 18


def averaged(values: Floats, rate_hz: float, to_hz: float) -> Floats:
    """Average one channel over each [k, k + 1) / ``to_hz``, holding each sample until the next.

    It is the mean of the finite samples, and NaN where they fill under half of the interval.
    """
    per_interval = rate_hz / to_hz
    means = np.empty(int(len(values) / per_interval + 1e-6))
    for part in batches(len(means), int(_PIECE_SAMPLES / per_interval) + 1):
        edges = np.arange(part.start, part.stop + 1) * per_interval
        piece = values[int(edges[0]) : int(edges[-1]) + 1]
        known, edges = np.isfinite(piece), edges - int(edges[0])
        total, count = (_sums(series, edges) for series in (np.where(known, piece, 0), known))
        means[part] = total / np.where(count >= per_interval / 2, count, np.nan)
    return means


def _sums(values: Floats, edges: Floats) -> Floats:
    return np.diff(np.interp(edges, np.arange(len(values) + 1), np.r_[0.0, np.cumsum(values)]))
