"""The phase vocoder: a frequency finer than a DFT bin, from the phase gained between windows.

Numba compiles ``refine`` into tracking.py and does not see edits here: touch that file after one.
"""

import numpy as np
from numba import njit

from wearlab.arrays import Floats, Ints


@njit(cache=True)
def refine(spectra: np.ndarray, bins_bpm: Floats, lags_s: Floats, row: int, peak: int) -> float:
    """The rate at bin ``peak`` of window ``row``, averaged over that bin and its two neighbours.

    ``lags_s[row]`` is the time since the window before, or 0 where that one is of no use.
    """
    lag_min = lags_s[row] / 60
    if lag_min <= 0:
        return _interpolated(spectra[row], bins_bpm, peak)
    first, stop = max(peak - 1, 0), min(peak + 2, len(bins_bpm))
    total = 0.0
    for k in range(first, stop):
        turns = np.angle(spectra[row, k] * np.conj(spectra[row - 1, k])) / (2 * np.pi)
        total += (turns + np.rint(bins_bpm[k] * lag_min - turns)) / lag_min
    return total / (stop - first)


@njit(cache=True)
def _interpolated(spectrum: np.ndarray, bins_bpm: Floats, peak: int) -> float:
    """Without an earlier phase: the top of a parabola through three bins, at most one bin away."""
    if 0 < peak < len(bins_bpm) - 1:
        left, middle, right = np.abs(spectrum[peak - 1 : peak + 2])
        bend = 2 * middle - left - right
        if bend > 0:
            shift = min(max((right - left) / (2 * bend), -1.0), 1.0)
            return bins_bpm[peak] + shift * (bins_bpm[1] - bins_bpm[0])
    return bins_bpm[peak]


@njit(cache=True)
def refine_path(spectra: np.ndarray, bins_bpm: Floats, lags_s: Floats, path: Ints) -> Floats:
    """The rate at one bin of every window; NaN where the bin is -1."""
    bpm = np.full(len(path), np.nan)
    for row in range(len(path)):
        if path[row] >= 0:
            bpm[row] = refine(spectra, bins_bpm, lags_s, row, path[row])
    return bpm
