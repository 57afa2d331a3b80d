"""Time each pulse against the shape of its neighbours: docs/methods/hrv.md."""

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d
from scipy.signal.windows import tukey

from wearlab.arrays import Floats
from wearlab.methods.beats.upstrokes import fine_slope

# Ours, chosen with galaxyppg and welltory-ppg in view.
_BAND_HZ = (1.5, 8.0)  # breathing and slow movement lie below it
_STEP_S = 0.01
_AROUND_S = np.arange(-0.25, 0.35, _STEP_S)
_TAPER = np.sqrt(tukey(len(_AROUND_S), 0.5))
_NEIGHBOURS = 31  # pulses that are averaged into a template
_ROUNDS = 3  # of aligning the pulses and averaging them again
_LONGEST_MOVE_S = 0.03  # of a pulse in one round
_FREEDOM = 4.0  # independent values in a residual: about twice its bandwidth times its length


def fit_template(wave: Floats, rate_hz: float, time_s: Floats) -> tuple[Floats, Floats, Floats]:
    """Return each pulse's refined time, its fit to the template, and the time's standard error.

    The fit is a correlation. Noise shaped like the template's derivative passes for a shift. It is
    taken to be as large as the noise of any other shape, which the residual shows.
    """
    slope, fine_hz = fine_slope(wave, rate_hz, _BAND_HZ)
    clock_s = np.arange(len(slope)) / fine_hz
    for _ in range(_ROUNDS):
        pulses = np.interp(time_s[:, None] + _AROUND_S, clock_s, slope)
        pulses /= _norm(_tapered(pulses))[:, None]
        usual = uniform_filter1d(pulses, _NEIGHBOURS, axis=0)
        usual /= _norm(_tapered(usual))[:, None]
        shapes, template = _tapered(pulses), _tapered(usual)
        change = _tapered(np.gradient(usual, _STEP_S, axis=1))
        change -= template * np.sum(change * template, axis=1, keepdims=True)
        fit = np.sum(shapes * template, axis=1).clip(1e-3, 1)
        late_s = -np.sum(shapes * change, axis=1) / _norm(change) ** 2 / np.maximum(fit, 0.5)
        time_s = time_s + late_s.clip(-_LONGEST_MOVE_S, _LONGEST_MOVE_S)
    # A template of noise is sharp by chance, so its neighbours vouch for it.
    sharpness = median_filter(_norm(change), _NEIGHBOURS, mode="nearest")
    return time_s, fit, np.sqrt((1 / fit**2 - 1) / _FREEDOM) / sharpness


def _tapered(rows: Floats) -> Floats:
    return (rows - np.average(rows, axis=1, weights=_TAPER**2)[:, None]) * _TAPER


def _norm(rows: Floats) -> Floats:
    return np.maximum(np.linalg.norm(rows, axis=1), 1e-30)
