"""Temko's two Wiener filters, which take the spectrum of motion out of that of a PPG."""

import numpy as np
from numba import njit

from wearlab.arrays import Bools, Floats

_TINY = 1e-12


@njit(cache=True, error_model="numpy")
def denoise(magnitudes: Floats, noise: Floats, usable: Bools, memory: int) -> Floats:
    """The sum of both filters' outputs, each in units of its SD. All are (windows, bins).

    The filters remember ``memory`` earlier windows, but none from before an unusable one: the
    pulse may have moved meanwhile, and they would suppress it at its new rate.
    """
    count, bins = magnitudes.shape
    cleaned = np.zeros((count, bins), np.float32)
    raw_history, own_history = np.zeros((memory + 1, bins)), np.zeros((memory + 1, bins))
    raw_sum, own_sum = np.zeros(bins), np.zeros(bins)
    scaled, one, two = np.empty(bins), np.empty(bins), np.empty(bins)
    for row in range(count):
        if not usable[row]:
            raw_history[:], own_history[:], raw_sum[:], own_sum[:] = 0.0, 0.0, 0.0, 0.0
            continue
        slot = row % (memory + 1)
        _scale(magnitudes[row], scaled)
        _replace(raw_history[slot], raw_sum, scaled)
        _replace(own_history[slot], own_sum, scaled)
        raw_top, own_top = _top(raw_sum), _top(own_sum)
        for k in range(bins):
            gain = 1 - noise[row, k] * raw_top / (raw_sum[k] + _TINY)
            one[k] = scaled[k] * (gain if gain >= 0 else -1.0)
            two[k] = scaled[k] * own_sum[k] / (own_sum[k] + noise[row, k] * own_top + _TINY)
        _scale(two, scaled)
        _replace(own_history[slot], own_sum, scaled)
        one_sd, two_sd = one.std() + _TINY, two.std() + _TINY
        for k in range(bins):
            cleaned[row, k] = one[k] / one_sd + two[k] / two_sd
    return cleaned


@njit(cache=True)
def _top(values: Floats) -> float:
    top = 1e-300
    for value in values:
        top = max(top, value)
    return top


@njit(cache=True, error_model="numpy")
def _scale(values: Floats, out: Floats) -> None:
    top = _top(values)
    for k in range(len(values)):
        out[k] = values[k] / top


@njit(cache=True)
def _replace(remembered: Floats, total: Floats, new: Floats) -> None:
    """Put ``new`` in place of one remembered spectrum, and keep their ``total`` up to date."""
    for k in range(len(new)):
        total[k] = max(total[k] + new[k] - remembered[k], 0.0)
        remembered[k] = new[k]
