"""Compiled empirical mode decomposition, with the default rules of PyEMD."""

import numpy as np

from wearlab.arrays import Floats, Ints
from wearlab.signal.compiled import entry, kernel
from wearlab.signal.decomposition.envelopes import FIRST, ROWS, SPARE, TIME, U, subtract_envelopes
from wearlab.signal.decomposition.lanes import LANES, RAMP, least, load, sign_bits, spread, store

MAX_SIFTS = 999
# For each byte: how many of its bits are set, and their places.
_BITS = np.arange(2**LANES)[:, None] >> np.arange(LANES) & 1
_SET = _BITS.sum(axis=1)
_PLACES = np.argsort(-_BITS, kind="stable").ravel().astype(float)


def add_modes(signals: Floats, sums: Floats, counts: Ints) -> None:
    """Decompose each row of ``signals``; add its k-th mode to ``sums[k]`` and count it."""
    n = signals.shape[1]
    residue, taken, mode, before = _aligned(4, n)[:, :n]
    _add_modes(signals, sums, counts, residue, taken, mode, before, _aligned(ROWS, n))


def _aligned(rows: int, n: int) -> Floats:
    """Return zeros in rows that begin on a cache line, with room for the lanes to overrun."""
    width = ((n + SPARE) // LANES | 1) * LANES
    zeros = np.zeros(rows * width + LANES)
    skip = -zeros.ctypes.data // 8 % LANES
    return zeros[skip : skip + rows * width].reshape(rows, width)


@entry
def _add_modes(
    signals: Floats,
    sums: Floats,
    counts: Ints,
    residue: Floats,
    taken: Floats,
    mode: Floats,
    before: Floats,
    spline: Floats,
) -> None:
    n = signals.shape[1]
    for copy in range(len(signals)):
        for i in range(n):
            residue[i], taken[i] = signals[copy, i], 0.0
        k, spent = 0, False
        while not spent:
            mode, before, extrema, converged = _sift(residue, mode, before, spline)
            spent = not converged or k == len(sums) - 2 or _is_spent(residue, mode)
            if spent and extrema <= 2:
                break
            total = sums[k]
            for i in range(n):
                total[i] += mode[i]
                taken[i] += mode[i]
            for i in range(n):
                residue[i] = signals[copy, i] - taken[i]
            counts[k] += 1
            k += 1
        visible = False
        for i in range(n):
            visible |= abs(residue[i]) > 1e-8
        if visible:
            for i in range(n):
                sums[k, i] += residue[i]
            counts[k] += 1


@kernel()
def _sift(
    residue: Floats, mode: Floats, before: Floats, spline: Floats
) -> tuple[Floats, Floats, int, bool]:
    """Subtract the envelopes' mean until a mode is left, or too few extrema to draw them."""
    times = spline[TIME, FIRST:]
    for i in range(len(mode)):
        mode[i] = residue[i]
    count = _find_extrema(mode, times)
    for _ in range(MAX_SIFTS):
        if count <= 2:
            return mode, before, count, False
        mode, before = before, mode
        straddles_zero = subtract_envelopes(before, spline, count, mode)
        count = _find_extrema(mode, times)
        if straddles_zero and abs(count - _crossings(mode)) < 2 and _has_settled(mode, before):
            break
    return mode, before, count, True


@kernel("contract", "reassoc")
def _has_settled(mode: Floats, before: Floats) -> bool:
    """Tell whether the last sift changed little, by any of three measures."""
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


@kernel()
def _is_spent(residue: Floats, mode: Floats) -> bool:
    """Tell whether next to nothing would be left after taking ``mode``."""
    total, low, high = 0.0, np.inf, -np.inf
    for i in range(len(mode)):
        left = residue[i] - mode[i]
        total, low, high = total + abs(left), min(low, left), max(high, left)
        if total >= 0.005 and high - low >= 0.001:
            return False
    return True


@kernel()
def _crossings(x: Floats) -> int:
    """Count changes of sign, and runs of exact zeros."""
    count = int(x[0] == 0)
    for i in range(len(x) - 1):
        count += (x[i] * x[i + 1] < 0) | ((x[i] != 0) & (x[i + 1] == 0))
    return count


@kernel()
def _find_extrema(x: Floats, times: Floats) -> int:
    """List and count the extrema, in which maxima and minima alternate."""
    n = len(x)
    onward = (1 + abs(x[n - 1])) * (-1 if x[n - 1] < x[n - 2] else 1)
    store(x, n, spread(x[n - 1]) + spread(onward) * (load(RAMP, 0) + spread(1.0)))  # no turn here
    count, fell, origin, least_step = 0, np.int64(x[1] < x[0]), spread(0.0), spread(1.0)
    # A branch per sample would be mispredicted on noise, so look up eight samples' turns at once.
    for first in range(0, n - 1, LANES):
        step = load(x, first + 1) - load(x, first)
        falls = sign_bits(step)
        turns, fell = (falls ^ (2 * falls + fell)) & 255, falls >> LANES - 1
        store(times, count, origin + load(_PLACES, LANES * turns))
        count, origin = count + _SET[U(turns)], origin + spread(float(LANES))
        least_step = least(least_step, step * step)
    return _find_flat_extrema(x, times) if sign_bits(least_step - spread(1e-300)) else count


@kernel()
def _find_flat_extrema(x: Floats, times: Floats) -> int:
    """The same where neighbours can be equal: a flat peak or trough counts at its middle."""
    first = count = 0
    for last in range(len(x) - 1):
        if x[last + 1] != x[last]:
            if first > 0 and (x[first - 1] < x[last]) == (x[last + 1] < x[last]):
                times[count] = round((first + last) / 2)
                count += 1
            first = last + 1
    return count
