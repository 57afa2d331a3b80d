"""Kos et al. 2017, "The accuracy of monitoring stress from wearable devices".

Departures: the robust statistics are local, since the rate drifts; a short interval is joined to
a neighbour instead of dropped, and the smoothed run is rescaled, so that no time is lost.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wearlab.arrays import Floats
from wearlab.methods.hrv.rr_series import Intervals, running_median, running_spread

# Ours; the records that they were chosen on, if any, are not known.
_LOCAL_BEATS = 121
_LEAST_SD_S = 0.01  # coarse clocks can make most intervals equal
_LAGS = 10
# The paper's.
_SHORT_SDS = 4  # an interval this far below the mean is too short
_LONG_SDS = 2  # and one this far above it is too long
_VARIANCE_KEPT = 0.85


def kos(series: Intervals) -> list[Floats]:
    mean_s = running_median(series.rr_s, _LOCAL_BEATS)
    sd_s = np.maximum(running_spread(series.rr_s - mean_s, _LOCAL_BEATS), _LEAST_SD_S)
    cleaned = []
    for run in series.runs():
        rr_s, cap_s = join_short(
            series.rr_s[run], (mean_s - _SHORT_SDS * sd_s)[run], (mean_s + _LONG_SDS * sd_s)[run]
        )
        cleaned.append(smooth(share_long(rr_s, cap_s)))
    return cleaned


def join_short(rr_s: Floats, floor_s: Floats, cap_s: Floats) -> tuple[Floats, Floats]:
    """Drop the closing beat of each short interval, and return the rest with their caps."""
    kept = np.append((rr_s > floor_s)[:-1], True)
    return np.diff(np.cumsum(rr_s)[kept], prepend=0), cap_s[kept]


def share_long(rr_s: Floats, cap_s: Floats) -> Floats:
    """Share each excess over the smallest neighbourhood whose mean is under the cap."""
    rr_s = rr_s.copy()
    for index in np.flatnonzero(rr_s > cap_s):
        for reach in range(1, _LOCAL_BEATS):
            near_s = rr_s[max(index - reach, 0) : index + reach + 1]
            if near_s.mean() <= cap_s[index]:
                near_s += (rr_s[index] - cap_s[index]) / (len(near_s) - 1)
                rr_s[index] = cap_s[index]
                break
    return rr_s


def smooth(rr_s: Floats) -> Floats:
    """Smooth by singular spectrum analysis of the centred trajectory matrix."""
    lags = min(_LAGS, len(rr_s) // 2)
    if lags < 2 or np.ptp(rr_s) < 1e-9:
        return rr_s
    trajectory = sliding_window_view(rr_s - rr_s.mean(), lags)
    left, strengths, right = np.linalg.svd(trajectory, full_matrices=False)
    count = np.searchsorted(np.cumsum(strengths**2) / np.sum(strengths**2), _VARIANCE_KEPT) + 1
    kept = (left[:, :count] * strengths[:count]) @ right[:count]
    beat = sliding_window_view(np.arange(len(rr_s)), lags).ravel()
    smooth_s = rr_s.mean() + np.bincount(beat, kept.ravel()) / np.bincount(beat)
    smooth_s = smooth_s.clip(rr_s.min(), rr_s.max())
    return smooth_s * rr_s.sum() / smooth_s.sum()
