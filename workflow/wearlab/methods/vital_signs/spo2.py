"""Oxygen saturation from the ratio of ratios (Pham). Departures: docs/studies/armband.md."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wearlab.arrays import Floats
from wearlab.errors import InputError

PULSE_BAND_HZ = (0.5, 3.5)
_INTERCEPT_PCT = 110  # of the paper's line from the ratio of ratios to SpO2
_SLOPE_PCT = 25  # its fall for each unit of the ratio
SHORTEST_S = 2.0  # one beat at the slowest pulse
# Ours; the records that they were chosen on, if any, are not known.
# A pulse shows in both wavelengths at once, and the noise of a dead sensor does not.
_LEAST_CORRELATION = 0.7
_LARGEST_PULSE = 0.25  # RMS, of the steady level; perfusion never comes near it
_MOST_REPEATS = 0.9  # the share of samples that equal the one before


def spo2(
    red: ArrayLike,
    infrared: ArrayLike,
    rate_hz: float,
    window_s: float = 10.0,
    step_s: float = 10.0,
) -> pd.DataFrame:
    """SpO2 = 110 - 25 R in each window, from raw light levels. Neither calibrated nor clipped.

    Row k covers [k * step_s, k * step_s + window_s). No estimate is NaN with a reason, and a
    recording shorter than a window gets one such row.
    """
    from scipy import signal

    light = _checked(red, infrared, rate_hz, window_s, step_s)
    size = round(window_s * rate_hz)
    starts_s = np.arange(max(int((len(light) - size + 0.5) / rate_hz // step_s) + 1, 1)) * step_s
    if len(light) < size or window_s < SHORTEST_S:
        found = [(np.nan, "too short")] * len(starts_s)
    else:
        firsts = np.minimum(np.round(starts_s * rate_hz).astype(int), len(light) - size)
        band = signal.butter(2, PULSE_BAND_HZ, "bandpass", fs=rate_hz, output="sos")
        found = [_ratio_of_ratios(light[first : first + size], band) for first in firsts]
    rows = pd.DataFrame(found, columns=["ratio", "reason"])
    rows = rows.assign(
        start_s=starts_s,
        end_s=starts_s + window_s,
        spo2_pct=_INTERCEPT_PCT - _SLOPE_PCT * rows.ratio,
    )
    return rows[["start_s", "end_s", "ratio", "spo2_pct", "reason"]]


def _ratio_of_ratios(light: Floats, band: Floats) -> tuple[float, str]:
    from scipy import signal

    if not np.isfinite(light).all():
        return np.nan, "missing samples"
    if (np.diff(light, axis=0) == 0).mean(axis=0).max() > _MOST_REPEATS:
        return np.nan, "flat signal"
    steady = light.mean(axis=0)
    pulse = signal.sosfiltfilt(band, signal.detrend(light, axis=0), axis=0, padlen=len(light) - 1)
    size = pulse.std(axis=0)
    if (size > _LARGEST_PULSE * steady).any():
        return np.nan, "no steady light level: SpO2 needs raw, unfiltered PPG"
    if (size < 1e-9 * steady).any():
        return np.nan, "flat signal"
    if np.corrcoef(pulse.T)[0, 1] < _LEAST_CORRELATION:
        return np.nan, "no pulse common to both channels"
    red, infrared = size / steady
    return float(red / infrared), ""


def _checked(
    red: ArrayLike, infrared: ArrayLike, rate_hz: float, window_s: float, step_s: float
) -> Floats:
    first, second = np.asarray(red, dtype=float), np.asarray(infrared, dtype=float)
    if first.ndim != 1 or first.shape != second.shape:
        raise InputError(
            f"red has shape {first.shape} and infrared {second.shape}",
            "Give one channel each, of the same length.",
        )
    if not 2 * PULSE_BAND_HZ[1] < rate_hz < np.inf:
        raise InputError(f"a rate of {rate_hz} Hz cannot show a pulse", "Give a rate over 7 Hz.")
    if not (0 < window_s < np.inf and 0 < step_s < np.inf):
        raise InputError("the window and the step must be positive", "Give both in seconds.")
    return np.column_stack([first, second])
