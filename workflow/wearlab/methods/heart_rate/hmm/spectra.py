"""Spectra of frames, in which bin b is b bpm, and their means over channels and time."""

import numpy as np
from scipy.fft import rfft
from scipy.ndimage import uniform_filter1d
from scipy.signal.windows import tukey

from wearlab.arrays import Bools, Complexes, Floats
from wearlab.methods.heart_rate.hmm.frames import IN_CACHE, RATE_HZ, SAMPLES
from wearlab.signal.windows import batches

# Set by hand with errors on the scored real sets in view: docs/methods/spectral-hmm.md.
BINS = 481
BAND = slice(35, 231)
_TAPER = tukey(SAMPLES, 0.25).astype(np.float32)
TINY = np.float32(1e-12)
_SURROUNDINGS_BPM = 45


def power_of(frames: Floats) -> Floats:
    power = np.empty((*frames.shape[:2], BINS), np.float32)
    for rows in batches(len(frames), IN_CACHE):
        power[rows] = squared(spectrum_of(frames[rows]))
    return power


def spectrum_of(frames: Floats) -> Complexes:
    return rfft(frames * _TAPER, round(60 * RATE_HZ))


def squared(spectrum: Complexes) -> Floats:
    return spectrum.real**2 + spectrum.imag**2


def pooled(power: Floats) -> Floats:
    """Pool the channels, weighing each by how concentrated its spectrum is."""
    share = power / (power[..., BAND].sum(axis=2, keepdims=True) + TINY)
    return scaled((share[..., BAND].max(axis=2)[:, None] @ share)[:, 0], TINY)


def weakest(power: Floats, live: Bools) -> Floats:
    """Return what every channel shows, since artefacts differ between them more than a pulse."""
    share = power / (power[..., BAND].max(axis=2, keepdims=True) + TINY)
    return scaled(np.where(live, share, np.float32(9)).min(axis=1), TINY)


def scaled(power: Floats, floor: float | np.floating) -> Floats:
    return np.sqrt(power / (power[:, BAND].max(axis=1, keepdims=True) + np.float32(floor)))


def prominence(spectrum: Floats, floor: float) -> Floats:
    """Return the height over the surroundings: 0.5 where level, and towards 1 at a lone peak."""
    surroundings = uniform_filter1d(spectrum, _SURROUNDINGS_BPM, mode="nearest").clip(
        0
    ) + np.float32(floor)
    return (spectrum / (spectrum + surroundings)) ** 2 * np.float32(2)


def around(values: Floats, reach: int, causal: bool, usable: Bools | None = None) -> Floats:
    """Return the mean over the neighbouring usable frames."""
    weights = np.ones(len(values), np.float32) if usable is None else usable.astype(np.float32)
    weights = weights.reshape(-1, *[1] * (values.ndim - 1))
    options = {"axis": 0, "mode": "constant", "origin": reach if causal else 0}
    total, count = (
        uniform_filter1d(x, 2 * reach + 1, **options) for x in (values * weights, weights)
    )
    return total / np.maximum(count, np.float32(1e-3))
