"""How much a sensor moves, and what is left of its PPG once that movement is accounted for."""

import numpy as np
from scipy import fft

from wearlab.arrays import Floats
from wearlab.methods.heart_rate.hmm.slopes import BPM, HZ, TINY, Context, unit, white_power

_SAMPLES = 128  # to a frame
_HIGH_PASS = np.clip((HZ[:_SAMPLES] - 0.25) / 0.3, 0, 1)
_TAPER = np.sin(np.pi * (np.arange(_SAMPLES) + 0.5) / _SAMPLES).astype(np.float32)
_MOVEMENT_HZ = 0.5, 5.0
# Samples by which the axes are shifted, since an artefact can lag its movement.
_LAGS = (-1, 0, 1, 3)
_HARMONICS = 4  # of the swing, among the terms of the fit
_RIDGE = 1e-5  # the fit's penalty, as a share of the terms' total power
_PULSE = (BPM > 40) & (BPM < 225)
_HISS = BPM > 260
_BESIDE_BPM = 15, 50


def shaking(acc: Floats) -> Floats:
    """Return the RMS acceleration in each frame of cosines, without the sensor's own noise."""
    band = acc[..., slice(*np.searchsorted(HZ, _MOVEMENT_HZ))]
    excess = (band**2).sum(axis=2) - 1.5 * band.shape[2] * white_power(acc)
    return np.sqrt(2 * excess.sum(axis=1).clip(0))


def left_by_motion(
    ppg: Floats, acc: Floats, bpm: Floats, context: Context
) -> tuple[Floats, Floats, Floats]:
    """Measure what is left of frames of cosines once motion is removed.

    The three results are in bels, and each is the highest of any channel: the share of the PPG's
    power that is neither movement nor white noise; how far the rate stands out in that; and the
    share of its own power that the rate keeps.

    One fit serves several frames, so a pulse at the stride's rate is left as they drift apart.
    """
    waves, terms = _waves(unit(ppg)) * _TAPER, _motion_terms(acc, context) * _TAPER
    gram = context.sum(terms @ terms.swapaxes(1, 2), 2)
    gram += np.eye(gram.shape[1]) * (_RIDGE * np.einsum("fii->f", gram) + TINY)[:, None, None]
    weights = np.linalg.solve(gram, context.sum(terms @ waves.swapaxes(1, 2), 2))
    fit = weights.swapaxes(1, 2).astype(np.float32) @ terms
    fit *= ((fit * waves).sum(axis=2) / ((fit * fit).sum(axis=2) + TINY))[..., None]

    whole, left = (
        np.abs(fft.rfft(v * _TAPER, 2 * _SAMPLES)[..., : len(BPM)]) ** 2
        for v in (waves, waves - fit)
    )
    hiss = np.median(left[..., _HISS], axis=2)
    share = (left[..., _PULSE].mean(axis=2) - hiss) / (whole[..., _PULSE].mean(axis=2) + TINY)
    apart = abs(BPM - bpm[:, None])
    beside = ((apart > _BESIDE_BPM[0]) & (apart < _BESIDE_BPM[1]) & (BPM > 35))[:, None]
    floor = (left * beside).sum(axis=2) / beside.sum(axis=2) + TINY
    at_rate = np.arange(len(bpm)), slice(None), apart.argmin(axis=1)
    peak = left[at_rate] + TINY
    return (
        context.mean(np.log10(share.clip(1e-3)), 3).max(axis=1),
        context.mean(np.log10(peak / floor), 3).max(axis=1),
        context.mean(np.log10(peak / (whole[at_rate] + TINY)), 3).max(axis=1),
    )


def _waves(cosines: Floats) -> Floats:
    kept = (cosines[..., :_SAMPLES] * _HIGH_PASS[: cosines.shape[-1]]).astype(np.float32)
    return fft.idct(kept, n=_SAMPLES, norm="forward")


def _motion_terms(acc: Floats, context: Context) -> Floats:
    """Return the regressors (frames, terms, samples).

    They are the axes at some lags, their products, and the swing's harmonics.
    """
    axes = _waves(acc)
    axes /= np.sqrt((axes**2).mean(axis=(1, 2), keepdims=True)) + TINY
    products = np.stack([axes[:, i] * axes[:, j] for i in range(3) for j in range(i + 1)], axis=1)
    products -= products.mean(axis=2, keepdims=True)

    spectra, bins = fft.rfft(axes * np.sqrt(_TAPER)), np.arange(_SAMPLES // 2 + 1)
    power = np.abs(spectra) ** 2
    swing = np.argmax(context.sum(power.sum(axis=1), 1), axis=1)[:, None]
    near = abs(bins - swing) <= np.maximum(2, 0.35 * swing)
    strongest = np.argmax(context.sum((power * near[:, None]).sum(axis=2), 3), axis=1)
    phase = fft.ifft(spectra[np.arange(len(axes)), strongest] * near, _SAMPLES)
    phase /= np.abs(phase) + TINY
    turns = np.stack([phase**k * (k * swing < bins[-2]) for k in range(1, _HARMONICS + 1)], axis=1)
    lagged = [np.roll(axes, lag, axis=2) for lag in _LAGS]
    return np.concatenate([*lagged, products, turns.real, turns.imag], axis=1)
