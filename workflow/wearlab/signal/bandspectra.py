"""Band-pass, resampling and DFT of a window, precomputed as two matrices."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.signal import butter, sosfilt

from wearlab.arrays import Floats

Complexes = NDArray[np.complex128]
BIN_BPM = 60 * 25 / 1024  # a 1024-point DFT at 25 Hz
_ORDER = 4
_KEPT_PAST_BAND = 1.4  # the filter passes about 4% of the power at this multiple of its edge
_ROUNDING = 1e-11  # of a window's level: what is left of a constant after filtering


def bin_centres(bpm_range: tuple[float, float], window_s: float) -> Floats:
    """The DFT bins, in bpm, from the one nearest each end of the range."""
    width = BIN_BPM / np.ceil(window_s / 20)  # two bins or more within a long window's resolution
    return np.arange(round(bpm_range[0] / width), round(bpm_range[1] / width) + 1) * width


@dataclass(frozen=True)
class BandTransform:
    """Takes windows to their filtered cosine coefficients, and those to spectra."""

    to_cosines: Floats  # (samples, cosines)
    to_wander: Floats  # (samples, cosines below the band), unfiltered
    to_spectrum: Floats  # (cosines, 2 * bins), real and imaginary parts interleaved

    def filtered(self, windows: Floats) -> Floats:
        """(..., samples) as (..., cosines), whose norm is proportional to the filtered SD."""
        cosines = _product(windows, self.to_cosines)
        flat = np.abs(cosines).max(axis=-1) <= _ROUNDING * np.abs(windows[..., 0])
        cosines[flat] = 0
        return cosines

    def wander(self, windows: Floats) -> Floats:
        """The size of what lies below the band, on the scale of the norm of ``filtered``."""
        return np.linalg.norm(_product(windows, self.to_wander), axis=-1)

    def spectra(self, cosines: Floats) -> Complexes:
        """(..., cosines) as (..., bins). A sine of amplitude 1 peaks at about 1."""
        return _product(cosines, self.to_spectrum).view(np.complex128)


@lru_cache(maxsize=8)
def band_transform(
    rate_hz: float, window_s: float, length: int, bpm_range: tuple[float, float]
) -> BandTransform:
    """The transform for windows of ``length`` samples: detrended, then filtered from rest."""
    low_hz, high_hz = min(0.4, bpm_range[0] / 100), max(4.0, bpm_range[1] / 55)
    if high_hz < 0.49 * rate_hz:
        sections = butter(_ORDER, (low_hz, high_hz), "bandpass", fs=rate_hz, output="sos")
    else:
        sections = butter(_ORDER, min(low_hz, rate_hz / 4), "highpass", fs=rate_hz, output="sos")

    # Keeping only the slow cosines resamples at any rate, and keeps the products small.
    count = min(length, int(2 * _KEPT_PAST_BAND * high_hz * window_s))
    samples = np.arange(length)
    cosines = np.cos(np.pi / length * np.outer(samples + 0.5, np.arange(1, count)))
    # Filtering the basis backwards is the transpose of filtering the signal forwards.
    to_cosines = sosfilt(sections, cosines[::-1], axis=0)[::-1] * (2 / length)
    # An offset or a slope would make the filter ring.
    line = np.linalg.qr(np.vander(samples / length, 2))[0]
    to_cosines -= line @ (line.T @ to_cosines)
    to_wander = cosines[:, : max(int(2 * low_hz * window_s), 1)] * (2 / length)

    bins_hz = bin_centres(bpm_range, window_s) / 60
    waves = np.exp(-2j * np.pi * np.outer(samples / rate_hz, bins_hz)) * (bins_hz < rate_hz / 2)
    to_spectrum = cosines.T @ waves.view(np.float64) * (2 / length)
    return BandTransform(np.ascontiguousarray(to_cosines), to_wander, to_spectrum)


def _product(rows: Floats, matrix: Floats) -> Floats:
    return (rows.reshape(-1, rows.shape[-1]) @ matrix).reshape(*rows.shape[:-1], -1)
