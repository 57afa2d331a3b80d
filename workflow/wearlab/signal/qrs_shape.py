"""Compiled measures of a candidate QRS complex: its shape, and the level of its surroundings."""

import numpy as np
from numba import njit

from wearlab.arrays import Floats, Ints

SHAPE_STEP_S = 0.01
SHAPE_POINTS = 32
ALIGN_REACH_S = 0.05


@njit(cache=True)
def shapes(band: Floats, complexes: Ints, rate_hz: float) -> Floats:
    """The band-passed wave around each complex, centred on its largest peak, of length 1."""
    last, reach = len(band) - 1, round(ALIGN_REACH_S * rate_hz)
    offsets = np.rint((np.arange(SHAPE_POINTS) - SHAPE_POINTS // 2) * SHAPE_STEP_S * rate_hz)
    waves = np.empty((len(complexes), SHAPE_POINTS))
    for k, middle in enumerate(complexes):
        top = middle
        for i in range(max(middle - reach, 0), min(middle + reach, last) + 1):
            if abs(band[i]) > abs(band[top]):
                top = i
        energy = 1e-300
        for j in range(SHAPE_POINTS):
            waves[k, j] = band[min(max(top + int(offsets[j]), 0), last)]
            energy += waves[k, j] ** 2
        waves[k] /= np.sqrt(energy)
    return waves


@njit(cache=True, fastmath=True)
def likeness(waves: Floats, k: int, reach: int) -> float:
    """The second-best correlation of wave k with its neighbours: one match can be chance."""
    best = second = -1.0
    for other in range(max(k - reach, 0), min(k + reach + 1, len(waves))):
        if other != k:
            product = 0.0
            for j in range(SHAPE_POINTS):
                product += waves[k, j] * waves[other, j]
            best, second = max(best, product), max(second, min(best, product))
    return second if len(waves) > 2 else best


@njit(cache=True)
def running_quantile(values: Floats, reach: int, share: float) -> Floats:
    """A quantile of the ``2 * reach + 1`` nearest values; the window stays whole at the ends."""
    n = len(values)
    size = min(2 * reach + 1, n)
    window = np.full(size, np.inf)
    result = np.empty(n)
    for i in range(n):
        j = i
        if i >= size:
            j = 0
            while j < size - 1 and window[j] != values[i - size]:
                j += 1
            while j < size - 1 and window[j + 1] < values[i]:
                window[j] = window[j + 1]
                j += 1
        while j > 0 and window[j - 1] > values[i]:
            window[j] = window[j - 1]
            j -= 1
        window[j] = values[i]
        if i >= size - 1:
            result[0 if i == size - 1 else i - reach : n if i == n - 1 else i - reach + 1] = window[
                int(share * (size - 1) + 0.5)
            ]
    return result


@njit(cache=True)
def background(envelope: Floats, first: int, stop: int, rate_hz: float) -> float:
    """The harmonic mean of the envelope, which follows its quiet parts."""
    total, count = 0.0, 0
    for i in range(max(first, 0), min(stop, len(envelope)), max(int(0.02 * rate_hz), 1)):
        total += 1 / (envelope[i] + 1e-150)
        count += 1
    return count / total if count else 1e-150
