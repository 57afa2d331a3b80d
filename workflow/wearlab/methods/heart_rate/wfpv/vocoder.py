"""The phase vocoder: a frequency finer than a DFT bin, from the phase gained between windows."""

import numpy as np

from wearlab.arrays import Floats, Ints
from wearlab.signal.compiled import entry, kernel


@kernel()
def refine(spectra: np.ndarray, bins_bpm: Floats, lags_s: Floats, row: int, peak: int) -> float:
    """Return the rate at bin ``peak`` of window ``row``, averaged with its two neighbours.

    ``lags_s[row]`` is the time since the window before, or 0 where that one is of no use.
    """
    lag_min = lags_s[row] / 60
    if lag_min <= 0:
        return _interpolated(spectra[row], bins_bpm, peak)
    first, stop = max(peak - 1, 0), min(peak + 2, len(bins_bpm))
    total = 0.0
    for k in range(first, stop):
        gained = spectra[row, k] * spectra[row - 1, k].conjugate()
        turns = np.arctan2(gained.imag, gained.real) / (2 * np.pi)
        total += (turns + np.rint(bins_bpm[k] * lag_min - turns)) / lag_min
    return total / (stop - first)


@kernel()
def _interpolated(spectrum: np.ndarray, bins_bpm: Floats, peak: int) -> float:
    """Return the top of a parabola through three bins, at most one bin away.

    This serves where there is no earlier phase.
    """
    if 0 < peak < len(bins_bpm) - 1:
        left, middle, right = abs(spectrum[peak - 1]), abs(spectrum[peak]), abs(spectrum[peak + 1])
        bend = 2 * middle - left - right
        if bend > 0:
            shift = min(max((right - left) / (2 * bend), -1.0), 1.0)
            return bins_bpm[peak] + shift * (bins_bpm[1] - bins_bpm[0])
    return bins_bpm[peak]


@entry
def refine_path(spectra: np.ndarray, bins_bpm: Floats, lags_s: Floats, path: Ints) -> Floats:
    """Return the rate at one bin of every window; NaN where the bin is -1."""
    bpm = np.empty(len(path))
    for row in range(len(path)):
        bpm[row] = refine(spectra, bins_bpm, lags_s, row, path[row]) if path[row] >= 0 else np.nan
    return bpm
