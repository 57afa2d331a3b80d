"""Compiled empirical mode decomposition, with the default rules of PyEMD.

The kernels share one file because numba's disk cache notices edits only to a function's own file.
Indices in the hot loops are unsigned, which spares numba its test for negative ones.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, njit, types

from wearlab.arrays import Floats, Ints

MAX_SIFTS = 999
LANES = 8  # samples of an envelope written at once
U = np.uint64
ONE = U(1)

kernel = njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract"})
intrinsic: Any = extending.intrinsic  # its type hints count the typing context as an argument


@kernel
def add_modes(signals: Floats, sums: Floats, counts: Ints) -> None:
    """Decompose each row of ``signals``; add its k-th mode to ``sums[k]`` and count it."""
    n = signals.shape[1]
    residue, taken, mode, before = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    work = (
        np.zeros(n // 64 * 64 + 64, np.uint8),  # 1 where the slope changes sign
        np.empty(n, np.uint64),  # positions of the extrema
        np.empty((6, n // 2 + 6)),  # a spline's knots and equations
        np.empty((2, n + LANES)),  # the two envelopes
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


@kernel
def _sift(residue: Floats, mode: Floats, before: Floats, work: Any) -> Any:
    """Subtract the envelopes' mean until a mode is left, or too few extrema to draw them."""
    turns, positions, spline, envelopes = work
    for i in range(len(mode)):
        mode[i] = residue[i]
    count, crossings = _find_extrema(mode, turns, positions)
    for _ in range(MAX_SIFTS):
        if count <= 2:
            return mode, before, count, False
        straddles_zero = True
        for parity in range(2):
            knots, one_signed = _place_knots(mode, positions, count, parity, spline)
            _solve_slopes(spline, knots)
            _draw(spline, knots, envelopes[parity])
            straddles_zero &= one_signed
        mode, before = before, mode
        for i in range(len(mode)):
            mode[i] = before[i] - 0.5 * (envelopes[0, i] + envelopes[1, i])
        count, crossings = _find_extrema(mode, turns, positions)
        if straddles_zero and abs(count - crossings) < 2 and _has_settled(mode, before):
            break
    return mode, before, count, True


@kernel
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
def _find_extrema(x: Floats, turns: Any, positions: Any) -> tuple[Any, int]:
    """List the extrema, in which maxima and minima alternate. Count them and the zero crossings."""
    last = len(x) - 1
    crossings, ties = int(x[0] * x[1] < 0), (x[0] == 0) | (x[last] == 0) | (x[0] == x[1])
    for i in range(last - 1):
        left, centre, right = x[i], x[i + 1], x[i + 2]
        turns[i + 1] = (centre - left) * (right - centre) < 0
        crossings += centre * right < 0
        ties |= (centre == right) | (centre == 0)
    if ties:
        crossings += _mark_plateaus(x, turns)
    # A branch per sample would be mispredicted on noise, so walk the set bits of 64 samples.
    words, count = turns.view(np.uint64), U(0)
    for block in range(len(words) // 8):
        bits = U(0)
        for j in range(8):
            bits |= (words[8 * block + j] * U(0x0102040810204080)) >> U(56) << U(8 * j)
        while bits:
            positions[count] = U(64 * block) + _trailing_zeros(bits)
            count += ONE
            bits &= bits - ONE
    return np.int64(count), crossings


@kernel
def _mark_plateaus(x: Floats, turns: Any) -> int:
    """Mark the middle of each flat peak or trough. Return the number of runs of exact zeros."""
    first = zero_runs = 0
    for last in range(len(x)):
        if last + 1 == len(x) or x[last + 1] != x[last]:
            zero_runs += x[last] == 0
            if 0 < first < last < len(x) - 1:
                turns[round((first + last) / 2)] = (x[first - 1] < x[last]) == (
                    x[last + 1] < x[last]
                )
            first = last + 1
    return zero_runs


@kernel
def _place_knots(x: Floats, positions: Any, count: int, parity: int, spline: Floats) -> Any:
    """Every other extremum, with up to two mirrored beyond each end.

    Returns their number, and whether all lie on their own side of zero.
    """
    first_is_peak = x[positions[0]] > x[0]
    sign = 1.0 if first_is_peak == (parity == 0) else -1.0
    k = U(_mirror(x, positions, count, 1, parity, sign, spline, 0))
    for j in range((count + 1 - parity) // 2):
        at = positions[U(2 * j + parity)]
        spline[0, k], spline[1, k] = np.int64(at), x[at]
        k += ONE
    knots = np.int64(k)
    knots += _mirror(x, positions, count, -1, (count - 1 - parity) % 2, sign, spline, knots)
    one_signed = True
    for j in range(knots):
        one_signed &= sign * spline[1, j] >= 0
    return knots, one_signed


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
        spline[0, column], spline[1, column] = 2 * axis - source, x[source]
    return written


@kernel
def _solve_slopes(spline: Floats, knots: int) -> None:
    """The slope at each knot of a not-a-knot cubic spline; of a natural one for three knots."""
    t, y, per_step, chord, upper, slope = (
        spline[0], spline[1], spline[2], spline[3], spline[4], spline[5]
    )  # fmt: skip
    for i in range(knots - 1):
        per_step[i] = 1 / (t[i + 1] - t[i])
        chord[i] = (y[i + 1] - y[i]) * per_step[i]
    z = knots - 2
    first, target = _end_equation(per_step[0], per_step[1], chord[0], chord[1], knots)
    upper[0], slope[0] = first, target
    # Each pivot is a ratio of successive determinants, so no step waits for the last division.
    # Starting afresh every 16 rows keeps the determinants within the range of a float.
    ratio = first
    for block in range(0, z, 16):
        older, determinant = ratio, 1.0
        for row in range(U(block), U(min(block + 16, z))):
            left, right = per_step[row], per_step[row + ONE]
            following = 2 * (left + right) * determinant - left * older
            per_pivot = determinant / following
            older, determinant = right * determinant, following
            ratio = right * per_pivot
            known = 3 * (left * chord[row] + right * chord[row + ONE])
            target = known * per_pivot - left * per_pivot * target
            upper[row + ONE], slope[row + ONE] = ratio, target
    lower, known = _end_equation(per_step[z], per_step[z - 1], chord[z], chord[z - 1], knots)
    solved = slope[z + 1] = (known - lower * target) / (1 - lower * ratio)
    for i in range(z + 1):
        solved = slope[U(z - i)] - upper[U(z - i)] * solved
        slope[U(z - i)] = solved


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
def _draw(spline: Floats, knots: int, envelope: Floats) -> None:
    """Evaluate the spline at every sample. Each piece overwrites what the last wrote too far."""
    t, y, per_step, chord, slope = spline[0], spline[1], spline[2], spline[3], spline[5]
    n, done = len(envelope) - LANES, 0
    for i in range(knots - 1):
        bend = slope[i] + slope[i + 1] - 2 * chord[i]
        square = (chord[i] - slope[i] - bend) * per_step[i]
        cube = bend * per_step[i] * per_step[i]
        stop = n if i == knots - 2 else min(int(t[i + 1]), n)
        _store_cubic(envelope, done, done - t[i], y[i], slope[i], square, cube)
        while done + LANES < stop:
            done += LANES
            _store_cubic(envelope, done, done - t[i], y[i], slope[i], square, cube)
        done = max(stop, 0)


@intrinsic
def _store_cubic(_: Any, out: Any, at: Any, t: Any, c0: Any, c1: Any, c2: Any, c3: Any) -> Any:
    """``out[at + j] = cubic(t + j)`` for j below LANES. LLVM leaves so short a loop scalar."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = ir.VectorType(ir.DoubleType(), LANES)
        lane_zero = ir.VectorType(ir.IntType(32), LANES)([0] * LANES)
        seeds = [builder.insert_element(vector(None), a, ir.IntType(32)(0)) for a in arguments[2:]]
        start, *lower, value = [builder.shuffle_vector(s, s, lane_zero) for s in seeds]
        times = builder.fadd(start, vector([float(j) for j in range(LANES)]))
        for coefficient in reversed(lower):
            product = builder.fmul(value, times, flags=["contract"])
            value = builder.fadd(product, coefficient, flags=["contract"])
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        target = builder.bitcast(builder.gep(data, [arguments[1]]), vector.as_pointer())
        builder.store(value, target, align=8)

    return types.void(out, types.int64, *[types.float64] * 5), build


@intrinsic
def _trailing_zeros(_: Any, bits: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.uint64(types.uint64), build
