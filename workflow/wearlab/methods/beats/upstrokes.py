"""The time of each pulse in a PPG: the steepest point of its upstroke."""

import math

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter

from wearlab.arrays import Floats, Ints

BAND_HZ = (0.5, 8.0)
PERIOD_S = (0.27, 2.0)
_FINE_HZ = 100.0  # a parabola through three samples is unbiased from about here
_CONTEXT_S = 10.0
# Set by hand for the respiration study, with BIDMC records 01, 02 and 05 in view.
_VOTE_S = 4  # the stretch that has one vote on the polarity
_REFRACTORY_S = 0.2  # the least time between two upstrokes
_STEEPEST_S = 1.5  # the steepest slope within this span stands for the beats there
_USUAL_SLOPES = 15  # the length of the running median of those slopes
_USUAL_PERIODS = 5  # the length of the running median of the periods
_LEAST_SLOPE = 0.3  # of the usual one
_DICROTIC_REACH = 0.55  # a dicrotic wave lies within this share of the period from its beat
_DICROTIC_SLOPE = 0.7  # and has less than this share of its slope
_NEARLY = 0.6  # of the highest autocorrelation


def find_pulses(ppg: Floats, rate_hz: float, guide: tuple[Floats, Floats] | None = None) -> Floats:
    """Return pulse times in seconds, finer than a sample, in ``ppg`` (n,) of either polarity.

    None is placed among missing samples. Noise has steep points too: whether there is a pulse at
    all is for ``signal.triage`` to say. ``guide`` holds times and the period at each, in seconds.
    """
    known = np.isfinite(ppg)
    if known.sum() < max(2 * rate_hz, 16) or np.ptp(ppg[known]) == 0:
        return np.empty(0)
    slope, fine_hz = fine_slope(upright(ppg, rate_hz), rate_hz)
    peaks = _upstrokes(slope, fine_hz)
    periods_s = np.interp(peaks / fine_hz, *(guide or _own_periods(slope, fine_hz)))
    peaks = _one_per_beat(slope, peaks, periods_s * fine_hz, fine_hz)
    before, top, after = slope[peaks - 1], slope[peaks], slope[peaks + 1]
    times_s = peaks + (before - after) / np.minimum(2 * (before - 2 * top + after), -1e-300)
    times_s = times_s / fine_hz
    return times_s[known[np.minimum(np.rint(times_s * rate_hz).astype(int), len(ppg) - 1)]]


def upright(ppg: Floats, rate_hz: float) -> Floats:
    """Return ``ppg`` within ±1, with its holes bridged.

    It is turned so that it rises faster than it falls.
    """
    known = np.flatnonzero(np.isfinite(ppg))
    values = np.interp(np.arange(len(ppg)), known, ppg[known])
    values -= np.median(values)
    values /= abs(values).max() or 1.0
    slope = np.gradient(_band_passed(values, rate_hz))
    # Each stretch has one vote, so that a burst of motion cannot turn the whole recording over.
    stretches = np.array_split(slope, max(int(len(slope) / rate_hz / _VOTE_S), 1))
    votes = sum(np.sign(np.sum(part**3)) for part in stretches)
    return values if votes >= 0 else -values


def fine_slope(
    wave: Floats, rate_hz: float, band_hz: tuple[float, float] = BAND_HZ
) -> tuple[Floats, float]:
    """Return the slope within a band on a finer grid, and that grid's rate."""
    from scipy.signal import resample_poly

    factor = math.ceil(_FINE_HZ / rate_hz)
    fine = resample_poly(_band_passed(wave, rate_hz, band_hz), factor, 1)
    return np.gradient(fine), rate_hz * factor


def _band_passed(values: Floats, rate_hz: float, band_hz: tuple[float, float] = BAND_HZ) -> Floats:
    from scipy.signal import butter, sosfiltfilt

    band_hz = (band_hz[0], min(band_hz[1], 0.4 * rate_hz))
    return sosfiltfilt(butter(2, band_hz, "bandpass", fs=rate_hz, output="sos"), values)


def _upstrokes(slope: Floats, rate_hz: float) -> Ints:
    """Find peaks of the slope that are not small beside those of the beats around them."""
    from scipy.signal import find_peaks

    peaks, _ = find_peaks(slope, height=1e-6 * slope.max(), distance=_REFRACTORY_S * rate_hz)
    stride = round(rate_hz / 2)
    steepest = maximum_filter1d(slope, round(_STEEPEST_S * rate_hz))[::stride]
    usual = median_filter(steepest, _USUAL_SLOPES, mode="reflect")
    return peaks[slope[peaks] > _LEAST_SLOPE * usual[peaks // stride]]


def _own_periods(slope: Floats, rate_hz: float) -> tuple[Floats, Floats]:
    size = round(_CONTEXT_S * rate_hz)
    firsts = range(0, max(len(slope) - size, 0) + 1, size // 2)
    periods = [_period(slope[first : first + size], rate_hz) for first in firsts]
    usual = median_filter(periods, _USUAL_PERIODS, mode="reflect")
    return (np.array(firsts) + size / 2) / rate_hz, usual / rate_hz


def _one_per_beat(slope: Floats, peaks: Ints, periods: Floats, rate_hz: float) -> Ints:
    """Drop each peak that has a steeper one within part of a beat, as a dicrotic wave does."""
    reach = _DICROTIC_REACH * periods
    kept = np.ones(len(peaks), bool)
    for index in np.argsort(-slope[peaks], kind="stable"):
        if kept[index]:
            first, last = np.searchsorted(peaks, peaks[index] + reach[index] * np.array([-1, 1]))
            near = peaks[first:last]
            # One nearly as steep is a beat of its own, early as in an irregular rhythm.
            alike = slope[near] > _DICROTIC_SLOPE * slope[peaks[index]]
            kept[first:last] &= alike & (abs(near - peaks[index]) > PERIOD_S[0] * rate_hz)
            kept[index] = True
    return peaks[kept]


def _period(slope: Floats, rate_hz: float) -> float:
    """Return the shortest lag, in samples, at which the rises repeat nearly as well as at any."""
    from scipy.signal import find_peaks

    rises = np.maximum(slope, 0)
    power = abs(np.fft.rfft(rises - rises.mean(), 2 * len(rises))) ** 2
    likeness = np.fft.irfft(power)[: round(PERIOD_S[1] * rate_hz)]
    lags, _ = find_peaks(likeness, height=0)
    lags = lags[lags >= PERIOD_S[0] * rate_hz]
    if not len(lags):
        return PERIOD_S[0] * rate_hz
    return float(lags[np.argmax(likeness[lags] >= _NEARLY * likeness[lags].max())])
