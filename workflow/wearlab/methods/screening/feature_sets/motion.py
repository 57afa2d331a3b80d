"""The 8 motion features of Scism's thesis, chapter 2: how long the bouts of motion last.

The thesis gives no threshold. Ours comes from the recording alone, so it needs no unit or label.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from wearlab.arrays import Floats
from wearlab.methods.screening.feature_sets._shape import shape, varies
from wearlab.signal.gaps import runs

_QUIET_SHARE = 0.1


def features(
    values: Floats,
    rate_hz: float,
    *,
    smoothing_s: float = 0.5,
    times_quiet: float = 3.0,
    share_of_peak: float = 0.05,
    shortest_s: float = 0.25,
) -> dict[str, float]:
    if not varies(values):
        return _describe(np.empty(0))
    width = max(2, round(smoothing_s * rate_hz))
    envelope = uniform_filter1d(np.abs(values - _resting_level(values, width)), width)
    threshold = max(
        times_quiet * np.quantile(envelope, _QUIET_SHARE), share_of_peak * envelope.max()
    )
    starts, stops = runs(envelope > threshold)
    durations_s = (stops - starts) / rate_hz
    return _describe(durations_s[durations_s >= shortest_s])


def _resting_level(values: Floats, width: int) -> float:
    """Return the level where the signal is steadiest: gravity, or a gyroscope's noise.

    The plain median would be a level of motion in someone who moves most of the time.
    """
    unrest = uniform_filter1d(np.abs(values - uniform_filter1d(values, width)), width)
    return float(np.median(values[unrest <= np.quantile(unrest, _QUIET_SHARE)]))


def _describe(durations_s: Floats) -> dict[str, float]:
    """Describe the movement.

    Keeping still is a finding, not a missing value, so having no bout counts as one of no duration.
    """
    if not len(durations_s):
        durations_s = np.zeros(1)
    return {
        "total_s": float(durations_s.sum()),
        "mean_s": float(durations_s.mean()),
        "sd_s": float(durations_s.std(ddof=1)) if len(durations_s) > 1 else 0.0,
        **shape(durations_s),
        "max_s": float(durations_s.max()),
        "min_s": float(durations_s.min()),
        "median_s": float(np.median(durations_s)),
    }
