"""Tabei's diversity method: of two signals of one pulse, each segment takes the cleaner."""

from typing import NamedTuple

import numpy as np
from scipy.signal import butter, detrend, find_peaks, sosfiltfilt

from wearlab.arrays import Floats

# Ours; the records that they were chosen on, if any, are not known.
USABLE = 0.7  # beats this alike share about half their variance
SLOWEST_HZ = 15.0
_BAND_HZ = (0.6, 6.0)  # of the band-pass filter
_BPM = (40.0, 200.0)  # the range of rates that is searched
_NEARLY = 0.8  # two beats repeat as well as one, so the shortest lag this near the best wins


class Reading(NamedTuple):
    quality: float  # from 0 to 1
    bpm: float  # NaN unless the quality reaches USABLE


_NOTHING = Reading(0.0, np.nan)


def assess(segment: Floats, rate_hz: float) -> Reading:
    """Return the correlation with itself a beat later of the best channel of (n, channels)."""
    live = [values for values in segment.T if np.isfinite(values).all() and np.ptp(values) > 0]
    readings = [_periodicity(_band_passed(values, rate_hz), rate_hz) for values in live]
    return max(readings, key=lambda reading: reading.quality, default=_NOTHING)


def switch(readings: dict[str, Reading]) -> str:
    """Return the name of the cleanest signal."""
    return max(readings, key=lambda name: readings[name].quality)


def _band_passed(values: Floats, rate_hz: float) -> Floats:
    sections = butter(2, _BAND_HZ, "bandpass", fs=rate_hz, output="sos")
    return sosfiltfilt(sections, detrend(values), padtype="even", padlen=int(rate_hz))


def _periodicity(pulse: Floats, rate_hz: float) -> Reading:
    lags = np.arange(int(60 * rate_hz / _BPM[1]) - 1, int(60 * rate_hz / _BPM[0]) + 3)
    alike = np.array([_likeness(pulse[:-lag], pulse[lag:]) for lag in lags])
    peaks = find_peaks(alike, height=0)[0]
    if not len(peaks):
        return _NOTHING
    peak = peaks[alike[peaks] >= _NEARLY * alike[peaks].max()][0]
    before, top, after = alike[peak - 1 : peak + 2]
    lag = lags[peak] + (before - after) / (2 * (before - 2 * top + after))
    return Reading(float(top), float(60 * rate_hz / lag) if top >= USABLE else np.nan)


def _likeness(earlier: Floats, later: Floats) -> float:
    """Their correlation, lowered where they differ in size, as they do around a jolt."""
    return float(2 * earlier @ later / (earlier @ earlier + later @ later))
