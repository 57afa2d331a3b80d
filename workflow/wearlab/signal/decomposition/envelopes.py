"""One sift: a signal less the mean of the cubic splines through its maxima and its minima.

Both splines share the rows of one array, a column for each knot. Maxima and minima alternate, so
a knot's neighbours on its own spline are two columns away.
"""

from typing import Any

import numpy as np

from wearlab.arrays import Floats
from wearlab.signal.compiled import kernel
from wearlab.signal.decomposition.lanes import (
    LANES,
    RAMP,
    first_lane,
    least,
    load,
    load_pairs,
    sign_bits,
    spread,
    store,
    store_half,
    store_pairs,
)

# Each piece's start and coefficients, and what it takes to find them. Some rows serve twice.
TIME, HEIGHT, SLOPE, SQUARE, CUBE, PER_STEP, RATIO, REST = range(8)
ROWS = 8
RIGHT_SIDE = SLOPE  # of the spline's equations, until they are solved
DIAGONAL = SQUARE  # likewise
CHORD = CUBE  # the slope from each knot to the next
FIRST = 6  # the first extremum's column: after a blank and two mirrored knots of each spline
_FORGOTTEN = 24  # knots; a knot's pull on a spline falls to about a quarter at each one
SPARE = LANES * (2 * _FORGOTTEN + 8)  # columns beyond the extrema's: the solver's overlaps
_PARTS = LANES // 2
_CHUNK = 64
_DENSE = 3  # samples to an extremum, below which nearly every piece fits in half the lanes
_ALTERNATING = (-1.0) ** np.arange(LANES + 1)
_whole: Any = np.int64  # numba would compile a function again for each literal that it is given
U: Any = np.uint64  # unsigned indices spare numba its test for negative ones


@kernel("contract")
def subtract_envelopes(x: Floats, spline: Floats, count: int, out: Floats) -> bool:
    """Sift once, and tell whether the extrema straddle zero.

    ``spline`` has the times of ``count`` extrema.
    """
    t, y, stop = spline[TIME], spline[HEIGHT], FIRST + count
    for k in range(U(FIRST), U(stop)):
        y[k] = x[U(np.int64(t[k]))]
    for k in range(FIRST):
        y[k] = 0.0
    for k in range(stop, stop + 2 * LANES):
        y[k] = 0.0
    first_is_peak = y[FIRST] > x[0]
    firsts = _mirror(x, spline, count, _whole(FIRST), first_is_peak)
    lasts = _mirror(x, spline, count, stop - 1, first_is_peak == (count % 2 == 1))
    lasts = lasts if count % 2 else lasts[::-1]

    side, lowest = load(_ALTERNATING, 0 if first_is_peak else 1), spread(0.0)
    for k in range(0, stop + 4, LANES):
        lowest = least(side * load(y, k), lowest)
    _fit_pieces(spline, firsts, lasts)
    _subtract_end(x, spline, firsts, lasts, _whole(0), int(t[FIRST + 1]), out)
    _subtract_middle(x, spline, stop - 1, out)
    _subtract_end(x, spline, (stop - 2, stop - 1), lasts, int(t[stop - 1]), len(x), out)
    return not sign_bits(lowest)


@kernel("contract")
def _mirror(x: Floats, spline: Floats, count: int, nearest: int, is_peak: bool) -> tuple[int, int]:
    """Mirror up to two knots of each spline past the end beside column ``nearest``.

    The mirror stands at that extremum if both splines then reach past the end, and else at the
    end. An end sample that overshoots the second extremum is itself a knot, of rank -1. Returns
    the outermost column of the nearest extremum's spline, and that of the other.
    """
    t, y = spline[TIME], spline[HEIGHT]
    inward, end = (1, 0) if nearest == FIRST else (-1, len(x) - 1)
    axis, ranks = float(end), (0, -1)
    if (1 if is_peak else -1) * (x[end] - y[nearest + inward]) > 0:
        ranks = (0, 1)
        if inward * (2 * t[nearest] - t[nearest + inward * min(3, count - 2)] - end) <= 0:
            axis, ranks = t[nearest], (2, 1)
    outermost = (0, 0)
    for own in range(2):
        column = nearest + inward * own
        for rank in range(ranks[own], min(ranks[own] + 3, count), 2):
            column, source = column - 2 * inward, nearest + inward * rank
            t[column] = 2 * axis - (end if rank < 0 else t[source])
            y[column] = x[end] if rank < 0 else y[source]
        outermost = outermost[1], column
    return outermost


@kernel("contract")
def _fit_pieces(spline: Floats, firsts: tuple[int, int], lasts: tuple[int, int]) -> None:
    """Fit not-a-knot cubic splines, or a natural one where there are three knots."""
    t, y, per_step, chord = spline[TIME], spline[HEIGHT], spline[PER_STEP], spline[CHORD]
    diagonal, right, stop = spline[DIAGONAL], spline[RIGHT_SIDE], max(lasts[0], lasts[1]) + 1
    for k in range(0, stop, LANES):
        inverse = spread(1.0) / (load(t, k + 2) - load(t, k))
        store(per_step, k, inverse)
        store(chord, k, (load(y, k + 2) - load(y, k)) * inverse)
    for k in range(0, stop, LANES):
        before, after = load(per_step, k), load(per_step, k + 2)
        store(diagonal, k + 2, spread(2.0) * (before + after))
        store(right, k + 2, spread(3.0) * (before * load(chord, k) + after * load(chord, k + 2)))
    for own in range(2):
        first, last = firsts[own], lasts[own]
        for end, outer, inner in ((first, first, first + 2), (last, last - 2, last - 4)):
            ratio = per_step[inner] / per_step[outer]
            share, slope = 2.0, 3 * chord[outer]
            if last - first > 4:
                share = 1 / (1 + ratio)
                slope = ((2 + 3 * ratio) * chord[outer] + ratio * ratio * chord[inner]) * share**2
            diagonal[end], right[end] = share * per_step[outer], slope * per_step[outer]
        for k in range(own, first, 2):
            per_step[k], diagonal[k], right[k] = 0.0, 1.0, 0.0
        for k in range(last, stop + 2 * LANES, 2):
            per_step[k], diagonal[k + 2], right[k + 2] = 0.0, 1.0, 0.0
    _solve(spline, (stop + 1) // 2)
    for k in range(0, stop, LANES):
        excess, inverse = load(chord, k) - load(spline[SLOPE], k), load(per_step, k)
        bend = load(spline[SLOPE], k + 2) - load(chord, k) - excess
        store(spline[SQUARE], k, (excess - bend) * inverse)
        store(spline[CUBE], k, bend * inverse * inverse)


@kernel("contract")
def _solve(spline: Floats, knots: int) -> None:
    """Solve for the slopes by Thomas's algorithm, in which each equation waits for the last.

    So the splines are cut into parts that are solved side by side. Parts overlap until, to
    rounding, a slope no longer depends on what was cut off.
    """
    part = max(knots - 2 * _FORGOTTEN + _PARTS - 1, 0) // _PARTS
    steps, apart = min(knots, part + 2 * _FORGOTTEN), 2 * part
    coupling = inverse = rest = slope = spread(0.0)
    for k in range(steps):
        inverse = spread(1.0) / (
            load_pairs(spline[DIAGONAL], 2 * k, apart) - coupling * coupling * inverse
        )
        rest = (load_pairs(spline[RIGHT_SIDE], 2 * k, apart) - coupling * rest) * inverse
        coupling = load_pairs(spline[PER_STEP], 2 * k, apart)
        store(spline[RATIO], LANES * k, coupling * inverse)
        store(spline[REST], LANES * k, rest)
    for k in range(steps - 1, -1, -1):
        slope = load(spline[REST], LANES * k) - load(spline[RATIO], LANES * k) * slope
        store_pairs(spline[SLOPE], 2 * k, apart if k >= _FORGOTTEN else 0, slope)


@kernel("contract")
def _subtract_middle(x: Floats, spline: Floats, last: int, out: Floats) -> None:
    """Subtract the mean envelope from the second extremum to the last.

    Between two extrema the splines' sum is one cubic.
    """
    t, sums = spline[TIME], spline[REST]
    start, ramp = _whole(t[FIRST + 1]), load(RAMP, 0)
    dense = len(x) < _DENSE * (last - FIRST)
    for first in range(FIRST + 1, last, _CHUNK):
        size = min(_CHUNK, last - first)
        for j in range(0, size, LANES):
            k = first + j
            since = load(t, k) - load(t, k - 1)
            height, slope, square, cube = _moved(spline, k - 1, since)
            store(sums, j, height + load(spline[HEIGHT], k))
            store(sums, j + _CHUNK, slope + load(spline[SLOPE], k))
            store(sums, j + 2 * _CHUNK, square + load(spline[SQUARE], k))
            store(sums, j + 3 * _CHUNK, cube + load(spline[CUBE], k))
        for j in range(size):
            stop = _whole(t[U(first + j + 1)])
            cubic = (
                spread(sums[U(j)]),
                spread(sums[U(j + _CHUNK)]),
                spread(sums[U(j + 2 * _CHUNK)]),
                spread(sums[U(j + 3 * _CHUNK)]),
            )
            if dense and stop - start <= LANES // 2:
                store_half(out, start, _less_half(load(x, start), cubic, ramp))
            else:
                _subtract_half(x, cubic, ramp, start, stop, out)
            start = stop


@kernel("contract")
def _subtract_end(
    x: Floats,
    spline: Floats,
    pieces: tuple[int, int],
    lasts: tuple[int, int],
    start: int,
    stop: int,
    out: Floats,
) -> None:
    """The same near an end, where mirrored knots need not alternate."""
    t, (a, b) = spline[TIME], pieces
    while start < stop:
        next_a = t[a + 2] if a + 2 < lasts[a % 2] else np.inf
        next_b = t[b + 2] if b + 2 < lasts[b % 2] else np.inf
        until = int(min(next_a, next_b, stop))
        if until > start:
            one, other = (
                _moved(spline, a, spread(start - t[a])),
                _moved(spline, b, spread(start - t[b])),
            )
            cubic = (
                first_lane(one[0] + other[0]),
                first_lane(one[1] + other[1]),
                first_lane(one[2] + other[2]),
                first_lane(one[3] + other[3]),
            )
            _subtract_half(x, cubic, load(RAMP, 0), start, until, out)
            start = until
        a, b = (a + 2, b) if next_a <= next_b else (a, b + 2)


@kernel("contract")
def _moved(spline: Floats, k: int, by: Any) -> Any:
    """Return the coefficients of the pieces from column ``k`` on, about a later origin."""
    cube, square, slope = load(spline[CUBE], k), load(spline[SQUARE], k), load(spline[SLOPE], k)
    once = cube * by + square
    twice, rate = cube * by + once, once * by + slope
    return rate * by + load(spline[HEIGHT], k), twice * by + rate, cube * by + twice, cube


@kernel("contract")
def _subtract_half(x: Floats, cubic: Any, since: Any, start: int, stop: int, out: Floats) -> None:
    """Subtract half a cubic. It may run past ``stop``, where the next piece overwrites it."""
    while True:
        store(out, start, _less_half(load(x, start), cubic, since))
        start += LANES
        if start >= stop:
            break
        since = since + spread(float(LANES))


@kernel("contract")
def _less_half(values: Any, cubic: Any, since: Any) -> Any:
    height, slope, square, cube = cubic
    return values - spread(0.5) * (((cube * since + square) * since + slope) * since + height)
