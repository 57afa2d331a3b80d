"""Single skin conductance responses, each as one hump in the signal's slope.

A response that starts before the last has ended may have no trough of its own, but it has a hump.
No shape is assumed, so quick and slow responses are found alike.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import ndimage, signal

from wearlab.arrays import Bools, Floats, Ints

Span = tuple[int, int, int]  # a hump's first, steepest and last sample

COLUMNS = ["onset_s", "peak_s", "amplitude_us"]
SMALLEST_US = 0.01  # Boucsein et al. 2012
# The other limits are ours.
LONGEST_RISE_S = 8.0
_SLOPE_S = 0.4  # the SD of the Gaussian that smooths the slope
_LEVEL_S = 0.2  # the same for the level
_DRIFT_S = 30.0  # the span of the running median that gives the drift
_SLOPE_SD = 4.0  # a hump's least prominence, in SDs of the noise that smoothing leaves
_RISE_SD = 7.0  # a rise's least height, likewise
_DIP = 0.3  # of a hump's height: how far the slope must sink to part it from a higher one
_ONSET = 0.25  # of a hump's height
_REBOUND = 0.4  # a rise is no response after a sudden dip of this share of it
_FLEETING = 0.75  # nor if it loses this share within a second
_RECOVERING_S = 15.0  # for this long after its peak, a response's fall can hide another
_SHOULDER_S = 4.0  # how far to each side of a hidden response the fall is measured
_USUAL_RECOVERY_S = 5.0  # as a time constant
# A response without a trough is easily mimicked: it must be twice the least, and no mere ripple.
_SHOULDER = 2.0  # times the least amplitude
_RIPPLE = 0.05  # of the earlier response's amplitude
_IMPULSE = signal.unit_impulse(101, "mid")


class Rise(NamedTuple):
    onset: int
    peak: int
    amplitude_us: float


def responses(level_us: Floats, rate_hz: float, noise_us: Floats, sound: Bools) -> pd.DataFrame:
    """Return the responses that rise wholly within sound signal. ``level_us`` has no gaps."""
    if len(level_us) < 3:
        return pd.DataFrame(columns=COLUMNS, dtype=float)
    slope_us = _slope(level_us, rate_hz)
    drift_us = ndimage.median_filter(slope_us, 2 * round(_DRIFT_S * rate_hz / 2) + 1).clip(0)
    slope_us -= drift_us
    level_us = _smooth(level_us, _LEVEL_S * rate_hz) - np.cumsum(drift_us)
    gain = np.linalg.norm(_smooth(_IMPULSE, _LEVEL_S * rate_hz))
    tops, reach = _humps(slope_us, rate_hz, noise_us), round(LONGEST_RISE_S * rate_hz)
    dips = [left + slope_us[left:right].argmin() for left, right in pairwise(tops)]
    rows, earlier = [], None
    for top, (first, last) in zip(tops, pairwise([0, *dips, len(level_us) - 1]), strict=False):
        span = max(first, top - reach), top, min(last, top + reach)
        least_us = max(SMALLEST_US, _RISE_SD * gain * noise_us[top])
        if earlier and not (
            top - earlier.peak < _RECOVERING_S * rate_hz and sound[earlier.onset : top].all()
        ):
            earlier = None
        if rise := _from_trough(level_us, slope_us, span, least_us, rate_hz):
            hidden_us = _recovery(slope_us, rise, earlier, rate_hz)
            rise = earlier = rise._replace(amplitude_us=rise.amplitude_us + hidden_us)
        elif earlier:
            limits_us = (
                max(_SHOULDER * least_us, _RIPPLE * earlier.amplitude_us),
                earlier.amplitude_us / 2,
            )
            rise = _on_recovery(slope_us, span, limits_us, rate_hz)
        inside = rise and rise.onset > 0 and rise.peak < len(sound) - 1
        if rise and inside and sound[rise.onset : rise.peak + 1].all():
            rows.append(rise)
    return pd.DataFrame(rows, columns=COLUMNS, dtype=float) / [rate_hz, rate_hz, 1]


def _from_trough(
    level_us: Floats, slope_us: Floats, span: Span, least_us: float, rate_hz: float
) -> Rise | None:
    """Measure a response that lifts the level."""
    first, top, _ = span
    onset, peak = _rise(slope_us, span)
    foot = max(onset - round(_SLOPE_S * rate_hz), first)
    rise_us = level_us[top : peak + 1].max() - level_us[foot : onset + 1].min()
    if rise_us < least_us or not 0 < peak - onset <= LONGEST_RISE_S * rate_hz:
        return None
    if _is_wobble(level_us, foot, peak, rise_us, rate_hz):
        return None
    return Rise(onset, peak, rise_us)


def _on_recovery(
    slope_us: Floats, span: Span, limits_us: tuple[float, float], rate_hz: float
) -> Rise | None:
    """Measure a response that only holds up an earlier one's fall, by its hump over that fall."""
    first, top, last = span
    near = round(_SHOULDER_S * rate_hz)
    first, last = max(first, top - near), min(last, top + near)
    first += int(slope_us[first:top].argmin())
    last = top + int(slope_us[top : last + 1].argmin())
    fall_us = np.linspace(slope_us[first], slope_us[last], last - first + 1)
    hump_us = slope_us[first : last + 1] - fall_us
    if slope_us[[first, last]].max() >= 0 or not limits_us[0] <= hump_us.sum() <= limits_us[1]:
        return None
    onset, peak = first + np.flatnonzero(hump_us > _ONSET * hump_us.max())[[0, -1]]
    return Rise(onset, peak, hump_us.sum()) if peak - onset >= rate_hz else None


def _smooth(values: Floats, samples: float) -> Floats:
    return np.asarray(ndimage.gaussian_filter1d(values, samples, mode="nearest"))


def _slope(level_us: Floats, rate_hz: float) -> Floats:
    """Return the smoothed slope, in µS a sample."""
    return np.asarray(np.gradient(_smooth(level_us, _SLOPE_S * rate_hz)))


def _humps(slope_us: Floats, rate_hz: float, noise_us: Floats) -> Ints:
    """Find the steepest sample of each rise that stands out of the noise and its neighbours."""
    gain = np.linalg.norm(_slope(_IMPULSE, rate_hz))
    least_us = _SLOPE_SD * gain * noise_us
    prominence_us = np.maximum(least_us, _DIP * np.abs(slope_us))
    within = 2 * round(LONGEST_RISE_S * rate_hz)
    tops, _ = signal.find_peaks(
        slope_us, prominence=prominence_us, wlen=within, plateau_size=(1, rate_hz)
    )
    return np.asarray(tops)


def _rise(slope_us: Floats, span: Span) -> tuple[int, int]:
    """Return where the slope takes off, and where it is spent or the next response starts."""
    first, top, last = span
    flat = np.flatnonzero(slope_us[first:top] <= _ONSET * slope_us[top])
    spent = np.flatnonzero(slope_us[top:last] <= 0)
    onset, peak = first + flat[-1] if len(flat) else first, top + spent[0] if len(spent) else last
    return onset, peak - (peak - 1 > top and slope_us[peak - 1] < -slope_us[peak])


def _is_wobble(level_us: Floats, foot: int, peak: int, rise_us: float, rate_hz: float) -> bool:
    """Tell whether a rise is the way back from a sudden dip, or is gone within a second."""
    second = round(rate_hz)
    past_us = level_us[max(foot - round(_DRIFT_S * rate_hz), 0) : max(foot - second, 0) + 1]
    earlier_us, before_us = (level_us[max(foot - k * second, 0)] for k in (2, 1))
    dip_us = min(past_us.min() - level_us[foot], 2 * before_us - earlier_us - level_us[foot])
    # What it loses beyond the fall that was under way.
    lost_us = level_us[peak] - level_us[peak : peak + second + 1].min()
    lost_us -= max(before_us - level_us[foot], 0)
    return bool(dip_us > _REBOUND * rise_us or lost_us > _FLEETING * rise_us)


def _recovery(slope_us: Floats, rise: Rise, earlier: Rise | None, rate_hz: float) -> float:
    """Return how far the level would have gone on falling during the rise, at a slackening pace."""
    second, constant = round(rate_hz), _USUAL_RECOVERY_S * rate_hz
    foot = max(rise.onset - round(_SLOPE_S * rate_hz), 0)
    left_us = -slope_us[max(foot - second, 0) : foot + 1].mean() * constant
    if earlier and foot - earlier.peak < 1.5 * second:  # too soon for its fall to show
        foot = max(rise.onset, earlier.peak)
        left_us = earlier.amplitude_us * np.exp((earlier.peak - foot) / constant)
    return float(max(left_us, 0) * (1 - np.exp((foot - rise.peak) / constant)))
