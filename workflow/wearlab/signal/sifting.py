"""Compiled empirical mode decomposition, with the default rules of PyEMD.

The kernels share one file because numba's disk cache notices edits only to a function's own file.
Indices in the hot loops are unsigned, which spares numba its test for negative ones.
"""

from typing import Any

import numpy as np
from numba import njit

from wearlab.arrays import Floats, Ints
from wearlab.signal.lanes import (
    LANES,
    load,
    load_pairs,
    signs,
    spread,
    store,
    store_pairs,
    trailing_zeros,
)

MAX_SIFTS = 999
_PAD = 80  # a word of 64 samples can run this far past the end
U = np.uint64
ONE, TWO = U(1), U(2)
_RAMP = np.arange(float(LANES))
# The rows of a spline: each piece's start and coefficients, then what it takes to find them.
TIME, HEIGHT, SLOPE, SQUARE, CUBE, PER_STEP, CHORD, LOWER, UPPER = range(9)

_OPTIONS: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy"}
# A kernel allocates nothing, so it can do without counting references to every slice.
_BARE: dict[str, Any] = _OPTIONS | {"_nrt": False}
kernel = njit(**_BARE, fastmath={"contract"})
summing_kernel = njit(**_BARE, fastmath={"contract", "reassoc"})


@njit(**_OPTIONS)
def add_modes(signals: Floats, sums: Floats, counts: Ints) -> None:
    """Decompose each row of ``signals``; add its k-th mode to ``sums[k]`` and count it."""
    n = signals.shape[1]
    residue, taken = np.empty(n), np.empty(n)
    mode, before = _aligned(n + _PAD)[:n], _aligned(n + _PAD)[:n]
    room = (n + 16 * 40) // LANES * LANES  # for every level of the solver
    work = (
        np.empty(n, np.uint64),  # positions of the extrema
        _aligned(9 * room).reshape(9, room),  # one envelope's spline
        _aligned(n + _PAD),  # and its samples
    )
    for signal in signals:
        for i in range(n):
            residue[i], taken[i] = signal[i], 0.0
        k, spent = 0, False
        while not spent:
            mode, before, extrema, converged = _sift(residue, mode, before, work)
            spent = not converged or k == len(sums) - 2 or _is_spent(residue, mode)
            if spent and extrema <= 2:
                break
            for i in range(n):
                sums[k, i] += mode[i]
                taken[i] += mode[i]
                residue[i] = signal[i] - taken[i]
            counts[k] += 1
            k += 1
        visible = False
        for i in range(n):
            visible |= abs(residue[i]) > 1e-8
        if visible:
            for i in range(n):
                sums[k, i] += residue[i]
            counts[k] += 1


@njit(**_OPTIONS)
def _aligned(size: int) -> Floats:
    """Zeros that begin on a cache line."""
    zeros = np.zeros(size + LANES)
    skip = -np.int64(zeros.ctypes.data) // 8 % LANES
    return zeros[skip : skip + size]


@njit(**_OPTIONS)
def _sift(residue: Floats, mode: Floats, before: Floats, work: Any) -> Any:
    """Subtract the envelopes' mean until a mode is left, or too few extrema to draw them."""
    positions, spline, other = work
    for i in range(len(mode)):
        mode[i] = residue[i]
    count = _find_extrema(mode, positions)
    for _ in range(MAX_SIFTS):
        if count <= 2:
            return mode, before, count, False
        mode, before = before, mode
        one_signed = _draw_envelope(before, positions, count, 0, spline, mode)
        other_signed = _draw_envelope(before, positions, count, 1, spline, other)
        for i in range(0, len(mode), LANES):
            store(mode, i, load(before, i) - spread(0.5) * (load(mode, i) + load(other, i)))
        count = _find_extrema(mode, positions)
        straddles_zero = one_signed and other_signed
        if straddles_zero and abs(count - _crossings(mode)) < 2 and _has_settled(mode, before):
            break
    return mode, before, count, True


@summing_kernel
def _has_settled(mode: Floats, before: Floats) -> bool:
    """Whether the last sift changed little, by any of three measures."""
    energy = energy_before = change = 0.0
    for i in range(len(mode)):
        energy += mode[i] * mode[i]
        energy_before += before[i] * before[i]
        change += (mode[i] - before[i]) * (mode[i] - before[i])
    if energy < 1e-10:
        return False
    if change / energy_before < 0.2:
        return True
    relative, low, high = 0.0, before[0], before[0]
    for i in range(len(mode)):
        ratio = (mode[i] - before[i]) / mode[i]
        relative += ratio * ratio
        low, high = min(low, before[i]), max(high, before[i])
    return relative < 0.2 or change / (high - low) < 0.001


@kernel
def _is_spent(residue: Floats, mode: Floats) -> bool:
    """Whether next to nothing would be left after taking ``mode``."""
    total, low, high = 0.0, np.inf, -np.inf
    for i in range(len(mode)):
        left = residue[i] - mode[i]
        total, low, high = total + abs(left), min(low, left), max(high, left)
        if total >= 0.005 and high - low >= 0.001:
            return False
    return True


@kernel
def _crossings(x: Floats) -> int:
    """Changes of sign, and runs of exact zeros."""
    count = int(x[0] == 0)
    for i in range(len(x) - 1):
        count += (x[i] * x[i + 1] < 0) | ((x[i] != 0) & (x[i + 1] == 0))
    return count


@kernel
def _find_extrema(x: Floats, positions: Any) -> Any:
    """List and count the extrema, in which maxima and minima alternate."""
    # A branch per sample would be mispredicted on noise, so walk the set bits of 64 samples.
    count = U(0)
    for first in range(0, len(x) - 2, 64):
        turns = ties = U(0)
        for j in range(0, 64, LANES):
            centre = load(x, first + j + 1)
            turn, tie = signs((centre - load(x, first + j)) * (load(x, first + j + 2) - centre))
            turns, ties = turns | turn << U(j), ties | tie << U(j)
        inside = ~U(0) >> U(max(first + 66 - len(x), 0))
        if ties & inside:
            return _find_flat_extrema(x, positions)
        turns &= inside
        while turns:
            positions[count] = U(first + 1) + trailing_zeros(turns)
            count += ONE
            turns &= turns - ONE
    return np.int64(count)


@kernel
def _find_flat_extrema(x: Floats, positions: Any) -> int:
    """The same where neighbours can be equal: a flat peak or trough counts at its middle."""
    first = count = 0
    for last in range(len(x) - 1):
        if x[last + 1] != x[last]:
            if first > 0 and (x[first - 1] < x[last]) == (x[last + 1] < x[last]):
                positions[count] = round((first + last) / 2)
                count += 1
            first = last + 1
    return count


@kernel
def _draw_envelope(
    x: Floats, positions: Any, count: int, parity: int, spline: Floats, out: Floats
) -> bool:
    """A spline through every other extremum, with up to two mirrored beyond each end.

    Returns whether all knots lie on their own side of zero.
    """
    first_is_peak = x[positions[0]] > x[0]
    sign = 1.0 if first_is_peak == (parity == 0) else -1.0
    leading = _mirror(x, positions, count, 1, parity, sign, spline, 0)
    inner = (count + 1 - parity) // 2
    for j in range(U(inner)):
        at, k = positions[TWO * U(j) + U(parity)], U(leading) + U(j)
        spline[TIME, k], spline[HEIGHT, k] = np.int64(at), x[at]
    knots = leading + inner
    knots += _mirror(x, positions, count, -1, (count - 1 - parity) % 2, sign, spline, knots)
    one_signed = True
    for j in range(knots):
        one_signed &= sign * spline[HEIGHT, j] >= 0
    _fit_pieces(spline, knots)
    _draw(spline, knots, len(x), out)
    return one_signed


@kernel
def _mirror(
    x: Floats, at: Any, count: int, inward: int, rank: int, sign: float, spline: Floats, k: Any
) -> int:
    """Write one envelope's knots beyond one end, from column ``k`` on, and return their number.

    Extrema are ranked from that end, and ``rank`` is that of this envelope's nearest. The mirror
    stands at the nearest extremum if both envelopes then reach past the end, and else at the end.
    An end sample that overshoots the second extremum is itself a knot, of rank -1.
    """
    end, origin = (0, 0) if inward > 0 else (len(x) - 1, count - 1)
    axis = np.int64(end)
    nearest, second = np.int64(at[origin]), np.int64(at[origin + inward])
    if (sign if rank == 0 else -sign) * (x[end] - x[second]) > 0:
        shorter_reach = np.int64(at[origin + inward * min(3, count - 2)])
        if inward * (2 * nearest - shorter_reach - end) <= 0:
            axis, rank = nearest, 2 - rank
    elif rank == 1:
        rank = -1
    written = 2 if rank + 2 < count else 1
    for j in range(written):
        source = end if rank + 2 * j < 0 else np.int64(at[origin + inward * (rank + 2 * j)])
        column = k + (written - 1 - j if inward > 0 else j)
        spline[TIME, column], spline[HEIGHT, column] = 2 * axis - source, x[source]
    return written


@kernel
def _fit_pieces(spline: Floats, knots: int) -> None:
    """The coefficients of a not-a-knot cubic spline; of a natural one for three knots."""
    t, y, per_step, chord = spline[TIME], spline[HEIGHT], spline[PER_STEP], spline[CHORD]
    lower, upper, slope = spline[LOWER], spline[UPPER], spline[SLOPE]
    z, half = knots - 2, spread(0.5)
    for i in range(0, knots - 1, LANES):
        inverse = spread(1) / (load(t, i + 1) - load(t, i))
        store(per_step, i, inverse)
        store(chord, i, (load(y, i + 1) - load(y, i)) * inverse)
    for i in range(0, z, LANES):
        left = half * load(per_step, i) / (load(per_step, i) + load(per_step, i + 1))
        right = half - left
        store(lower, i + 1, left)
        store(upper, i + 1, right)
        store(slope, i + 1, spread(3) * (left * load(chord, i) + right * load(chord, i + 1)))
    lower[0] = upper[z + 1] = 0.0
    upper[0], slope[0] = _end_equation(per_step[0], per_step[1], chord[0], chord[1], knots)
    lower[z + 1], slope[z + 1] = _end_equation(
        per_step[z], per_step[z - 1], chord[z], chord[z - 1], knots
    )
    _solve(lower, upper, slope, knots)
    for i in range(0, knots - 1, LANES):
        excess, inverse = load(chord, i) - load(slope, i), load(per_step, i)
        bend = load(slope, i + 1) - load(chord, i) - excess
        store(spline[SQUARE], i, (excess - bend) * inverse)
        store(spline[CUBE], i, bend * inverse * inverse)


@kernel
def _solve(lower: Floats, upper: Floats, x: Floats, rows: int) -> None:
    """Solve a tridiagonal system with a unit diagonal, whose right side ``x`` becomes the answer.

    In cyclic reduction no row waits for its neighbour. Each level keeps the odd rows of the last,
    rid of their neighbours, and is stored after it, beyond a gap that begins and ends in a zero.
    """
    start, levels, zero = 0, 0, spread(0)
    while rows >> levels > 1:
        size = rows >> levels
        end, kept = start + size, start + _room(size)
        lower[end] = upper[end] = x[end] = x[kept - 1] = 0.0
        for j in range(0, size // 2, LANES):
            at = start + 2 * j
            (a_left, a), (a_right, _) = load_pairs(lower, at), load_pairs(lower, at + 2)
            (c_left, c), (c_right, _) = load_pairs(upper, at), load_pairs(upper, at + 2)
            (d_left, d), (d_right, _) = load_pairs(x, at), load_pairs(x, at + 2)
            scale = spread(1) / (spread(1) - a * c_left - c * a_right)
            store(lower, kept + j, zero - a * a_left * scale)
            store(upper, kept + j, zero - c * c_right * scale)
            store(x, kept + j, (d - a * d_left - c * d_right) * scale)
        start, levels = kept, levels + 1
    for level in range(levels - 1, -1, -1):
        size = rows >> level
        kept, start = start, start - _room(size)
        x[kept + size // 2] = 0.0
        for j in range(0, (size + 1) // 2, LANES):
            at, left, right = start + 2 * j, load(x, kept + j - 1), load(x, kept + j)
            a, c, d = load_pairs(lower, at)[0], load_pairs(upper, at)[0], load_pairs(x, at)[0]
            store_pairs(x, at, d - a * left - c * right, right)


@kernel
def _room(rows: int) -> int:
    return (rows // LANES + 2) * LANES


@kernel
def _end_equation(
    outer: float, inner: float, outer_chord: float, inner_chord: float, knots: int
) -> tuple[float, float]:
    """(a, b) in: end slope + a * next slope = b. ``outer`` and ``inner`` are 1 / knot spacing."""
    if knots == 3:
        return 0.5, 1.5 * outer_chord
    ratio = inner / outer
    return 1 + ratio, ((2 + 3 * ratio) * outer_chord + ratio * ratio * inner_chord) / (1 + ratio)


@kernel
def _draw(spline: Floats, knots: int, n: int, out: Floats) -> None:
    """The spline at ``n`` samples. A piece may run past its end, where the next overwrites it."""
    ramp, start = load(_RAMP, 0), 0
    for piece in range(U(knots - 1)):
        end = n if piece == U(knots - 2) else min(max(int(spline[TIME, piece + ONE]), 0), n)
        cube, square = spread(spline[CUBE, piece]), spread(spline[SQUARE, piece])
        slope, height = spread(spline[SLOPE, piece]), spread(spline[HEIGHT, piece])
        since = ramp + spread(start - spline[TIME, piece])
        while True:
            store(out, start, ((cube * since + square) * since + slope) * since + height)
            start += LANES
            if start >= end:
                break
            since = since + spread(LANES)
        start = end
