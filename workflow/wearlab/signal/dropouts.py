"""Where one channel is missing or stuck, and which windows that touches."""

import math

import numpy as np

from wearlab.arrays import Bools, Floats, Ints
from wearlab.signal.gaps import runs
from wearlab.signal.windows import batches

HOLE_S = 0.25  # less than a beat, so holding the last value hides none
MOST_MISSING = 0.3  # of a window, in such holes
STUCK_S = 1.5  # longer than the clipped part of any beat
CURVE_S = 2.5  # any pulse bends the other way sooner
_DECIMATED_HZ = 25.0
_ROUNDING_64 = 1e-13  # relative rounding error in double precision
_ROUNDING_32 = 2.4e-7  # and in single precision


def missing(known: Bools, rate_hz: float, firsts: Ints, length: int, *, causal: bool) -> Bools:
    """Return the windows that touch a gap, or have too many holes.

    If ``causal``, a gap counts only from when it has outlasted a hole; likewise in ``stuck``.
    """
    starts, stops = runs(~known)
    lacking = np.concatenate(([0], np.cumsum(stops - starts)))
    overlapping = np.searchsorted(stops, firsts, "right"), np.searchsorted(starts, firsts + length)
    longest = max(int(HOLE_S * rate_hz), 1)
    share = (lacking[overlapping[1]] - lacking[overlapping[0]]) / length
    if causal and len(starts):
        share -= np.maximum(stops[overlapping[1] - 1] - firsts - length, 0) * (share > 0) / length
    gaps = stops - starts > longest
    noticed = starts[gaps] + (longest if causal else 0)
    return _touched(noticed, stops[gaps], firsts, length) | (share > MOST_MISSING)


def stuck(values: Floats, rate_hz: float, firsts: Ints, length: int, *, causal: bool) -> Bools:
    """Mark windows that touch a rail, a held value, an interpolated gap or a bare smooth curve."""
    stride = max(int(rate_hz / _DECIMATED_HZ), 1)
    seen = np.ascontiguousarray(values[::stride])
    straight, up, down = np.empty((3, max(len(seen) - 2, 0)), dtype=bool)
    with np.errstate(invalid="ignore", over="ignore"):
        for batch in batches(len(straight), 2**14):
            part = seen[batch.start : batch.stop + 2]
            bend, level = np.diff(part, 2), np.abs(part[1:-1])
            rounding = np.where(level == level.astype(np.float32), _ROUNDING_32, _ROUNDING_64)
            slack = rounding * level
            straight[batch] = np.abs(bend) <= slack
            up[batch], down[batch] = bend > slack, bend < -slack
    touched = np.zeros(len(firsts), dtype=bool)
    for mask, least_s in ((straight, STUCK_S), (up, CURVE_S), (down, CURVE_S)):
        shortest = math.ceil(least_s * rate_hz / stride)
        if not _may_run(mask, shortest):
            continue
        starts, stops = runs(mask)
        long = stops - starts >= shortest
        # The first and last samples of a line also belong to the signal on either side.
        noticed = starts[long] + 1 + (shortest if causal else 0)
        touched |= _touched(noticed * stride, (stops[long] + 1) * stride, firsts, length)
    return touched


def mirror_into_holes(values: Floats, known: Bools) -> Floats:
    """Fill each hole with the known samples before it, backwards.

    Holding one sample of noise would add a slow step, which looks more like a pulse than noise.
    """
    starts, stops = runs(~known)
    if not len(starts):
        return values
    sizes = stops - starts
    known_before = starts - (np.cumsum(sizes) - sizes)
    sources = np.repeat(known_before - 1 + starts, sizes) - np.flatnonzero(~known)
    filled = values.copy()
    filled[~known] = values[known][np.maximum(sources, 0)]
    return filled


def _may_run(mask: Bools, shortest: int) -> bool:
    """Tell quickly if there may be a run: any of ``shortest`` holds a whole block of half that."""
    size = max(shortest // 2, 1)
    return bool(mask[: len(mask) // size * size].reshape(-1, size).all(axis=1).any())


def _touched(starts: Ints, stops: Ints, firsts: Ints, length: int) -> Bools:
    return np.searchsorted(starts, firsts + length) > np.searchsorted(stops, firsts, "right")
