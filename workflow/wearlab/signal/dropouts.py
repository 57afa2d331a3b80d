"""Where one channel is missing or stuck, and which windows that touches."""

import math

import numpy as np

from wearlab.arrays import Bools, Floats, Ints
from wearlab.signal.gaps import runs

HOLE_S = 0.25  # less than a beat, so holding the last value hides none
MOST_MISSING = 0.3  # of a window, in such holes
STUCK_S = 1.5  # longer than the clipped part of any beat
_LOOK_HZ = 25.0
_ROUNDING = 1e-13


def missing(known: Bools, rate_hz: float, firsts: Ints, length: int, *, causal: bool) -> Bools:
    """The windows that touch a gap, or have too many holes.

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
    """The windows that touch a straight stretch: a rail, a held value or an interpolated gap."""
    stride = max(int(rate_hz / _LOOK_HZ), 1)
    seen = np.ascontiguousarray(values[::stride])
    with np.errstate(invalid="ignore"):
        straight = np.abs(np.diff(seen, 2)) <= _ROUNDING * np.abs(seen[1:-1])
    starts, stops = runs(straight)
    shortest = math.ceil(STUCK_S * rate_hz / stride)
    long = stops - starts >= shortest
    # The first and last samples of a line also belong to the signal on either side.
    noticed = starts[long] + 1 + (shortest if causal else 0)
    return _touched(noticed * stride, (stops[long] + 1) * stride, firsts, length)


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


def _touched(starts: Ints, stops: Ints, firsts: Ints, length: int) -> Bools:
    return np.searchsorted(starts, firsts + length) > np.searchsorted(stops, firsts, "right")
