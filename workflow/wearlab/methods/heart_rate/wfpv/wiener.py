"""Temko's two Wiener filters, which take the spectrum of motion out of that of a PPG."""

import math

import numpy as np

from wearlab.arrays import Bools, Floats
from wearlab.signal.compiled import entry, kernel

_TINY = 1e-12


def denoise(magnitudes: Floats, noise: Floats, usable: Bools, memory: int) -> Floats:
    """Return the sum of both filters' outputs, each in units of its SD. All are (windows, bins).

    The filters remember ``memory`` earlier windows, but none from before an unusable one: the
    pulse may have moved meanwhile, and they would suppress it at its new rate.
    """
    cleaned, bins = np.zeros(magnitudes.shape, np.float32), magnitudes.shape[1]
    _denoise(
        magnitudes, noise, usable, np.zeros((2, memory + 2, bins)), np.empty((3, bins)), cleaned
    )
    return cleaned


@entry
def _denoise(
    magnitudes: Floats, noise: Floats, usable: Bools, past: Floats, work: Floats, cleaned: Floats
) -> None:
    """Fill ``cleaned``. ``past`` holds each filter's remembered spectra, and then their sum."""
    raw_history, own_history, raw_sum, own_sum = past[0], past[1], past[0, -1], past[1, -1]
    scaled, one, two, memory, bins = work[0], work[1], work[2], past.shape[1] - 2, past.shape[2]
    for row in range(len(usable)):
        if not usable[row]:
            for slot in range(memory + 2):
                for k in range(bins):
                    raw_history[slot, k] = own_history[slot, k] = 0.0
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
        one_sd, two_sd = _sd(one) + _TINY, _sd(two) + _TINY
        for k in range(bins):
            cleaned[row, k] = one[k] / one_sd + two[k] / two_sd


@kernel()
def _sd(values: Floats) -> float:
    total = squares = 0.0
    for value in values:
        total += value
    for value in values:
        squares += (value - total / len(values)) * (value - total / len(values))
    return math.sqrt(squares / len(values))


@kernel()
def _top(values: Floats) -> float:
    top = 1e-300
    for value in values:
        top = max(top, value)
    return top


@kernel()
def _scale(values: Floats, out: Floats) -> None:
    top = _top(values)
    for k in range(len(values)):
        out[k] = values[k] / top


@kernel()
def _replace(remembered: Floats, total: Floats, new: Floats) -> None:
    """Put ``new`` in place of one remembered spectrum, and keep their ``total`` up to date."""
    for k in range(len(new)):
        total[k] = max(total[k] + new[k] - remembered[k], 0.0)
        remembered[k] = new[k]
