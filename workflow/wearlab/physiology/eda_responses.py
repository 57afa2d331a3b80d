"""Single skin conductance responses, each as one hump in the signal's slope.

A response that starts before the last has ended may have no trough of its own, but it has a hump.
No shape is assumed, so quick and slow responses are found alike.
"""

from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import ndimage, signal

from wearlab.arrays import Bools, Floats, Ints

COLUMNS = ["onset_s", "peak_s", "amplitude_us"]
SMALLEST_US = 0.01  # Boucsein et al. 2012
# The other limits are ours.
LONGEST_RISE_S = 8.0
_SLOPE_S, _LEVEL_S, _DRIFT_S = 0.4, 0.2, 30.0  # smoothing
_NOISE_SD = 4.0
_DIP = 0.3  # of a hump's height: how far the slope must sink to part it from a higher one
_ONSET = 0.25  # of a hump's height
_REBOUND, _FLEETING = 0.4, 0.75  # of a rise


def responses(level_us: Floats, rate_hz: float, noise_us: Floats, sound: Bools) -> pd.DataFrame:
    """Those that rise wholly within sound signal. ``level_us`` has no gaps."""
    if len(level_us) < 3:
        return pd.DataFrame(columns=COLUMNS, dtype=float)
    slope_us = _slope(level_us, rate_hz)
    drift_us = ndimage.median_filter(slope_us, 2 * round(_DRIFT_S * rate_hz / 2) + 1).clip(0)
    slope_us -= drift_us
    level_us = ndimage.gaussian_filter1d(level_us, _LEVEL_S * rate_hz, mode="nearest")
    level_us -= np.cumsum(drift_us)
    tops, reach = _humps(slope_us, rate_hz, noise_us), round(LONGEST_RISE_S * rate_hz)
    dips = [left + slope_us[left:right].argmin() for left, right in pairwise(tops)]
    rows = []
    for top, (first, last) in zip(tops, pairwise([0, *dips, len(level_us) - 1]), strict=False):
        first, last = max(first, top - reach), min(last, top + reach)
        onset, peak = _rise(slope_us, top, first, last)
        foot = max(onset - round(_SLOPE_S * rate_hz), first)
        rise_us = level_us[top : peak + 1].max() - level_us[foot : onset + 1].min()
        least_us = max(SMALLEST_US, _NOISE_SD * noise_us[top])
        whole = onset > 0 and peak < len(level_us) - 1 and sound[onset : peak + 1].all()
        if not (whole and rise_us >= least_us and peak - onset <= reach):
            continue
        if not _is_wobble(level_us, foot, peak, rise_us, rate_hz):
            hidden_us = _recovery(slope_us, foot, peak, rate_hz)
            rows.append((onset / rate_hz, peak / rate_hz, rise_us + hidden_us))
    return pd.DataFrame(rows, columns=COLUMNS, dtype=float)


def _slope(level_us: Floats, rate_hz: float) -> Floats:
    """In µS a sample."""
    smooth_us = ndimage.gaussian_filter1d(level_us, _SLOPE_S * rate_hz, mode="nearest")
    return np.asarray(np.gradient(smooth_us))


def _humps(slope_us: Floats, rate_hz: float, noise_us: Floats) -> Ints:
    """The steepest sample of each rise that stands out of the noise, and out of its neighbours."""
    gain = np.linalg.norm(_slope(signal.unit_impulse(101, "mid"), rate_hz))
    least_us = _NOISE_SD * gain * noise_us
    prominence_us = np.maximum(least_us, _DIP * slope_us)
    within = 2 * round(LONGEST_RISE_S * rate_hz)
    tops, _ = signal.find_peaks(slope_us, least_us / 2, prominence=prominence_us, wlen=within)
    return np.asarray(tops)


def _rise(slope_us: Floats, top: int, first: int, last: int) -> tuple[int, int]:
    """From where the slope takes off to where it is spent, or to where the next response starts."""
    flat = np.flatnonzero(slope_us[first:top] <= _ONSET * slope_us[top])
    spent = np.flatnonzero(slope_us[top:last] <= 0)
    onset, peak = first + flat[-1] if len(flat) else first, top + spent[0] if len(spent) else last
    return onset, peak - (peak - 1 > top and slope_us[peak - 1] < -slope_us[peak])


def _is_wobble(level_us: Floats, foot: int, peak: int, rise_us: float, rate_hz: float) -> bool:
    """Whether a rise is the way back from a sudden dip, or is gone within a second."""
    second = round(rate_hz)
    past_us = level_us[max(foot - round(_DRIFT_S * rate_hz), 0) : max(foot - second, 0) + 1]
    earlier_us, before_us = (level_us[max(foot - k * second, 0)] for k in (2, 1))
    dip_us = min(past_us.min() - level_us[foot], 2 * before_us - earlier_us - level_us[foot])
    # What it loses beyond the fall that was under way.
    lost_us = level_us[peak] - level_us[peak : peak + second + 1].min()
    lost_us -= max(before_us - level_us[foot], 0)
    return bool(dip_us > _REBOUND * rise_us or lost_us > _FLEETING * rise_us)


def _recovery(slope_us: Floats, foot: int, peak: int, rate_hz: float) -> float:
    """How far the level would have gone on falling during the rise, at a slackening pace."""
    falling_us = -slope_us[max(foot - round(rate_hz), 0) : foot + 1].mean()
    slackening = 4 * rate_hz  # a usual time constant of recovery, in samples
    return float(max(falling_us, 0) * slackening * (1 - np.exp((foot - peak) / slackening)))
