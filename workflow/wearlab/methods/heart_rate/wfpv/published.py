"""Temko's spectra, step by step: each window is filtered as it is, thinned and transformed."""

import numpy as np
from scipy.signal import sosfilt

from wearlab.arrays import Floats
from wearlab.methods.heart_rate.signals import Signals
from wearlab.methods.heart_rate.wfpv.bandspectra import band_pass, dft_waves
from wearlab.signal.windows import batches

_THINNED_HZ = 25.0


def published_spectra(signals: Signals, bins_bpm: Floats) -> tuple[np.ndarray, Floats]:
    """Return the mean z-scored PPG's complex spectrum, and the axes' mean scaled spectrum."""
    pulse = np.zeros((len(signals.starts_s), len(bins_bpm)), np.complex64)
    noise = np.zeros(pulse.shape, np.float32)
    for batch in batches(len(pulse), 256):
        ppg = _filtered(_about_zero(signals.ppg_windows(batch)), signals.rate_hz, signals)
        scores = _divided(ppg - ppg.mean(axis=2, keepdims=True), ppg.std(axis=2, keepdims=True))
        pulse[batch] = _spectra(scores.mean(axis=1), signals.rate_hz, bins_bpm)
        if (acc := signals.acc_windows(batch)) is not None and acc.shape[2] > 1:
            acc = _filtered(acc, signals.acc_rate_hz, signals)
            axes = np.abs(_spectra(acc, signals.acc_rate_hz, bins_bpm))
            noise[batch] = _divided(axes, axes.max(axis=2, keepdims=True)).mean(axis=1)
    return pulse, noise


def _about_zero(windows: Floats) -> Floats:
    """Remove the level of a PPG that does not swing about zero.

    Temko's does, and any other would make the filter ring.
    """
    crosses = (windows.min(axis=2) < 0) & (windows.max(axis=2) > 0)
    return windows - np.where(crosses, 0, windows.mean(axis=2))[..., None]


def _filtered(windows: Floats, rate_hz: float, signals: Signals) -> Floats:
    """Return (windows, channels, samples), each filtered from rest. A flat one gives zeros."""
    windows = np.ascontiguousarray(windows)  # several times as fast to reduce
    live = np.ptp(windows, axis=2, keepdims=True) > 0
    return live * sosfilt(band_pass(rate_hz, signals.bpm_range), windows)


def _spectra(windows: Floats, rate_hz: float, bins_bpm: Floats) -> np.ndarray:
    every = max(int(rate_hz / _THINNED_HZ), 1)
    thinned = windows[..., ::every]
    return (thinned @ dft_waves(thinned.shape[-1], rate_hz / every, bins_bpm)).view(np.complex128)


def _divided(values: Floats, sizes: Floats) -> Floats:
    return values / np.where(sizes > 0, sizes, 1)
