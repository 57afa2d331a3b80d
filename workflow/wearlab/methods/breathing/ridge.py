"""Reyes's breathing rate: the ridge of the pulse rate's spectrogram."""

import numpy as np

from wearlab.arrays import Floats

_SERIES_HZ = 4.0
# Our choices.
_GRID_PER_MIN = np.arange(6.0, 45.01, 0.25)
_CLIP_DEVIATIONS = 4


def ridge(
    pulses_s: Floats, end_s: float, starts_s: Floats, window_s: float
) -> tuple[Floats, Floats]:
    """Return the highest point of each window's spectrum, and the share of the power about it."""
    time_s = np.arange(0, end_s, 1 / _SERIES_HZ)
    pulse_hz = np.interp(time_s, pulses_s[1:], 1 / np.diff(pulses_s))
    bounds = np.searchsorted(time_s, [starts_s, starts_s + window_s]).T
    power = np.array(
        [
            _spectrum(time_s[first:last] - start_s, pulse_hz[first:last], window_s)
            for start_s, (first, last) in zip(starts_s, bounds, strict=True)
        ]
    )
    per_min, total = _GRID_PER_MIN[power.argmax(axis=1)], power.sum(axis=1)
    lobe = abs(_GRID_PER_MIN - per_min[:, None]) <= 120 / window_s
    share = (power * lobe).sum(axis=1) / np.maximum(total, 1e-300)
    return np.where(total > 0, per_min, np.nan), share


def _spectrum(time_s: Floats, values: Floats, window_s: float) -> Floats:
    values = _detrended_and_clipped(time_s, values)
    taper = np.sin(np.pi * time_s / window_s)
    values = taper * (values - np.average(values, weights=taper))
    turns = (2 * np.pi / 60 * np.outer(_GRID_PER_MIN, time_s)).astype(np.float32)
    cosine, sine = ((wave(turns) * values).sum(axis=1) for wave in (np.cos, np.sin))
    return cosine**2 + sine**2


def _detrended_and_clipped(time_s: Floats, values: Floats) -> Floats:
    ramp = time_s - time_s.mean()
    rest = values - ramp * (ramp * values).sum() / (ramp**2).sum()
    rest -= np.median(rest)
    limit = _CLIP_DEVIATIONS * np.median(abs(rest))
    return np.clip(rest, -limit, limit)
