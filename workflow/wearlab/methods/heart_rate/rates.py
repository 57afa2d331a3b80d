"""Heart rate per window, from beats or from a device's readings."""

import numpy as np
import pandas as pd

from wearlab.arrays import Floats, Ints
from wearlab.methods.hrv.normal_beats import counted_beats
from wearlab.signal.blocks import LongSignal

POSSIBLE_BPM = (20.0, 250.0)


def mean_in_windows(time_s: Floats, values: Floats, starts_s: Floats, window_s: float) -> Floats:
    """The mean of the finite values stamped within each window; NaN where there is none."""
    known = np.isfinite(values)
    first, last = np.searchsorted(time_s[known], [starts_s, starts_s + window_s])
    return _sums(values[known], first, last) / np.where(last > first, last - first, np.nan)


def rate_from_intervals(time_s: Floats, rr_s: Floats, starts_s: Floats, window_s: float) -> Floats:
    """Beats a minute in the intervals that lie within each window. Times mark closing beats.

    Missed beats are counted, and intervals that the sensor spoilt otherwise are left out.
    """
    beats = counted_beats(time_s, rr_s)
    known = np.isfinite(beats)
    closes_s, rr_s = time_s[known], rr_s[known]
    opens_s = np.maximum.accumulate(closes_s - rr_s)
    first = np.searchsorted(opens_s, starts_s - 1e-6)
    last = np.maximum(np.searchsorted(closes_s, starts_s + window_s), first)
    seconds = np.where(last > first, _sums(rr_s, first, last), np.nan)
    return 60 * _sums(beats[known], first, last) / seconds


def _sums(values: Floats, first: Ints, last: Ints) -> Floats:
    running = np.concatenate([[0.0], np.cumsum(values)])
    return running[last] - running[first]


def ecg_rates(ecg: LongSignal, starts_s: Floats, window_s: float) -> Floats:
    """The rate of each window by Pan-Tompkins."""
    return rate_from_intervals(*ecg_intervals(ecg), starts_s, window_s)


def ecg_intervals(ecg: LongSignal) -> tuple[Floats, Floats]:
    """Closing times and intervals. One that spans a stretch that was unusable is NaN."""
    from wearlab.methods.beats.ecg import beats_in_blocks

    beats = beats_in_blocks(ecg)
    closes_s, rr_s = beats.times_s[1:], np.diff(beats.times_s)
    for stretch in beats.unusable:
        first = np.searchsorted(closes_s, stretch.start_s, "right")
        rr_s[first : np.searchsorted(beats.times_s, stretch.end_s)] = np.nan
    return closes_s, rr_s


def plain_track(starts_s: Floats, window_s: float, bpm: Floats, reason: str) -> pd.DataFrame:
    """The track of a method that has no quality. ``reason`` explains each NaN."""
    reasons = np.where(np.isfinite(bpm), "", reason)
    times = {"start_s": starts_s, "end_s": starts_s + window_s}
    return pd.DataFrame(times | {"bpm": bpm, "quality": np.nan, "reason": reasons})
