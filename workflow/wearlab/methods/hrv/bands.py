"""The power of beat intervals in a band of frequencies: docs/methods/hrv.md."""

from typing import NamedTuple

import numpy as np

from wearlab.arrays import Floats
from wearlab.methods.hrv.normal_beats import Beats
from wearlab.methods.hrv.rr_series import beat_times


class Band(NamedTuple):
    low_hz: float
    high_hz: float
    least_s: float  # the length of recording that it needs


BANDS = {"lf": Band(0.04, 0.15, 120.0), "hf": Band(0.15, 0.4, 60.0)}  # Task Force 1996
_RATE_HZ = 4.0  # at which the intervals are resampled
# Ours.
_LONGEST_BRIDGE_S = 5.0  # the four intervals that a premature beat can cost, at 50 bpm
_MOST_BRIDGED = 0.2  # of a stretch
_LEAST_SHARE = 0.9  # of a band's seconds, since a window's edges cut through intervals
_TAPER_S = 10.0  # at each end of a stretch
_FEWEST_BINS = 2048


class Stretch(NamedTuple):
    """Normal intervals with no gap too long to bridge."""

    middles_s: Floats
    rr_s: Floats

    @property
    def length_s(self) -> float:
        return float(np.ptp(self.middles_s) + (self.rr_s[0] + self.rr_s[-1]) / 2)


def stretches_of(beats: Beats) -> list[Stretch]:
    # Stamps may be coarse or late, so they only tell the lengths of the gaps.
    lost_s = np.diff(beat_times(beats.time_s, beats.rr_s), prepend=np.inf) - beats.rr_s
    closes_s = np.cumsum(beats.rr_s + np.where(beats.opens, lost_s.clip(0), 0))[beats.normal]
    rr_s = beats.rr_s[beats.normal]
    breaks = np.flatnonzero(np.diff(closes_s) - rr_s[1:] > _LONGEST_BRIDGE_S) + 1
    return list(map(Stretch, np.split(closes_s - rr_s / 2, breaks), np.split(rr_s, breaks)))


def band_power(stretches: list[Stretch], band: Band) -> tuple[float, float]:
    """Return the mean power (ms²) of the stretches that suffice, and their measured seconds."""
    used = [
        stretch
        for stretch in stretches
        if stretch.length_s >= _LEAST_SHARE * band.least_s
        and stretch.rr_s.sum() >= (1 - _MOST_BRIDGED) * stretch.length_s
    ]
    if not used:
        return np.nan, 0.0
    seconds = [stretch.rr_s.sum() for stretch in used]
    return float(np.average([_power(each, band) for each in used], weights=seconds)), sum(seconds)


def _power(stretch: Stretch, band: Band) -> float:
    """One periodogram of it all, so that every second but the outermost weighs the same."""
    from scipy.interpolate import CubicSpline
    from scipy.signal import periodogram
    from scipy.signal.windows import tukey

    middles_s, rr_s = _bridged(stretch)
    count = round(np.ptp(middles_s) * _RATE_HZ) + 1
    even_s, step_s = np.linspace(middles_s[0], middles_s[-1], count, retstep=True)
    even_ms = CubicSpline(middles_s, 1e3 * rr_s)(even_s)
    window = tukey(count, 2 * _TAPER_S / stretch.length_s)
    hz, density = periodogram(even_ms, 1 / step_s, window, max(count, _FEWEST_BINS), "linear")
    return float(density[(hz >= band.low_hz) & (hz < band.high_hz)].sum() * hz[1])


def _bridged(stretch: Stretch) -> Stretch:
    """Fill each gap with beats on a curve that cannot overshoot, as a cubic spline would."""
    from scipy.interpolate import PchipInterpolator

    middles_s, rr_s = stretch
    beats = np.maximum((np.diff(middles_s) / ((rr_s[1:] + rr_s[:-1]) / 2)).round(), 1)
    numbers = np.append(0, np.cumsum(beats))
    filled_s = np.interp(np.arange(numbers[-1] + 1), numbers, middles_s)
    return Stretch(filled_s, PchipInterpolator(middles_s, rr_s)(filled_s))
