"""Band-pass, resampling and DFT of a window, precomputed as matrices."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.signal import butter, sosfilt

from wearlab.arrays import Floats, Ints

Complexes = NDArray[np.complex128]
BIN_BPM = 60 * 25 / 1024  # a 1024-point DFT at 25 Hz
_ORDER = 4
_KEPT_PAST_BAND = 1.4  # the filter passes about 4% of the power at this multiple of its edge
_ROUNDING = 1e-11  # of a window's level: what is left of a constant after filtering
_NEGLIGIBLE = 1e-13  # of the largest singular value
_WORTHWHILE_HOPS = range(64, 1025)  # shorter ones do not shrink; longer ones are slow to factor


def bin_centres(bpm_range: tuple[float, float], window_s: float) -> Floats:
    """Return the DFT bins, in bpm, from the one nearest each end of the range."""
    width = BIN_BPM / np.ceil(window_s / 20)  # two bins or more within a long window's resolution
    return np.arange(round(bpm_range[0] / width), round(bpm_range[1] / width) + 1) * width


@lru_cache(maxsize=32)
def band_pass(rate_hz: float, bpm_range: tuple[float, float]) -> Floats:
    """Return the Butterworth filter's second-order sections."""
    low_hz, high_hz = _band_hz(bpm_range)
    if high_hz < 0.49 * rate_hz:
        return butter(_ORDER, (low_hz, high_hz), "bandpass", fs=rate_hz, output="sos")
    return butter(_ORDER, min(low_hz, rate_hz / 4), "highpass", fs=rate_hz, output="sos")


def dft_waves(length: int, rate_hz: float, bins_bpm: Floats) -> Floats:
    """Return the DFT as a matrix (samples, 2 * bins), real and imaginary parts interleaved."""
    turns = np.outer(np.arange(length) / rate_hz, bins_bpm / 60)
    return (np.exp(-2j * np.pi * turns) * (bins_bpm / 60 < rate_hz / 2)).view(np.float64)


@dataclass(frozen=True)
class BandTransform:
    """Takes windows to their filtered cosine coefficients, and those to spectra."""

    hop: int  # samples between windows that are made of whole hops, or else 0
    to_moments: Floats  # (hop, moments): all that the cosines take from one hop
    to_cosines: Floats  # (a window's samples or moments, filtered cosines then those of wander)
    wander_count: int  # cosines below the band, unfiltered
    to_spectrum: Floats  # (cosines, 2 * bins), real and imaginary parts interleaved

    def filtered(self, values: Floats, firsts: Ints) -> tuple[Floats, Floats]:
        """Cut ``values`` (n, channels) into (windows, channels, cosines), with their wander.

        The cosines' norm is proportional to the filtered SD. Wander is the size of what lies below
        the band, on the same scale.
        """
        both = _product(self._rows(values, firsts), self.to_cosines).swapaxes(0, 1)
        cosines, below = both[..., : -self.wander_count], both[..., -self.wander_count :]
        cosines[np.abs(cosines).max(axis=-1) <= _ROUNDING * np.abs(values[firsts])] = 0
        return cosines, np.sqrt(np.vecdot(below, below))

    def _rows(self, values: Floats, firsts: Ints) -> Floats:
        """Return (channels, windows, samples or moments).

        Overlapping windows share a hop's moments.
        """
        if not self.hop:
            length = len(self.to_cosines)
            span = np.ascontiguousarray(values[firsts[0] : firsts[-1] + length].T)
            return sliding_window_view(span, length, axis=1)[:, firsts - firsts[0]]
        parts = len(self.to_cosines) // self.to_moments.shape[1]
        span = np.zeros((values.shape[1], (len(firsts) + parts - 1) * self.hop))
        present = values[firsts[0] : firsts[-1] + parts * self.hop]
        span[:, : len(present)] = present.T
        moments = _product(span.reshape(len(span), -1, self.hop), self.to_moments)
        hops = (firsts - firsts[0])[:, None] // self.hop + np.arange(parts)
        return moments.take(hops, axis=1).reshape(len(span), len(firsts), -1)

    def spectra(self, cosines: Floats) -> Complexes:
        """Turn (..., cosines) into (..., bins). A sine of amplitude 1 peaks at about 1."""
        return _product(cosines, self.to_spectrum).view(np.complex128)


@lru_cache(maxsize=16)
def band_transform(
    rate_hz: float, window_s: float, length: int, bpm_range: tuple[float, float], hop: int
) -> BandTransform:
    """Return the transform for windows of ``length`` samples: detrended, then filtered from rest.

    ``hop`` is the number of samples from each window to the next, or 0 if that varies.
    """
    low_hz, high_hz = _band_hz(bpm_range)
    sections = band_pass(rate_hz, bpm_range)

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

    waves = dft_waves(len(samples), rate_hz, bin_centres(bpm_range, window_s))
    to_spectrum = cosines.T @ waves * (2 / length)
    factors = _factored(np.hstack((to_cosines, to_wander)), hop)
    return BandTransform(*factors, to_wander.shape[1], to_spectrum)


def _band_hz(bpm_range: tuple[float, float]) -> tuple[float, float]:
    return min(0.4, bpm_range[0] / 100), max(4.0, bpm_range[1] / 55)


def _factored(matrix: Floats, hop: int) -> tuple[int, Floats, Floats]:
    """Factor ``matrix`` (samples, columns) into a basis for one hop and the rest.

    This is done only where it saves work.

    Its columns are so smooth that within a hop a few dozen shapes give them all, to rounding.
    """
    if hop not in _WORTHWHILE_HOPS or len(matrix) % hop or len(matrix) == hop:
        return 0, np.empty((0, 0)), matrix
    parts = matrix.reshape(-1, hop, matrix.shape[1])
    shapes, sizes, _ = np.linalg.svd(np.hstack(list(parts)), full_matrices=False)
    basis = np.ascontiguousarray(shapes[:, sizes > _NEGLIGIBLE * sizes[0]])
    return hop, basis, (basis.T @ parts).reshape(-1, matrix.shape[1])


def _product(rows: Floats, matrix: Floats) -> Floats:
    return (rows.reshape(-1, rows.shape[-1]) @ matrix).reshape(*rows.shape[:-1], -1)
