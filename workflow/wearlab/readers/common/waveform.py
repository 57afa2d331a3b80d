"""Whether bare numbers of the size of beat intervals are the samples of a waveform instead.

Intervals differ from beat to beat almost at random, but for breathing. A waveform's samples lie on
a curve. The limits were set by hand, with the public sets' ECG, PPG and intervals in view.
"""

import numpy as np

from wearlab.arrays import Floats

_FEWEST, _MOST = 100, 30_000  # values to judge by
_FINEST_STEP_S = 0.0003  # no recorder times beats finer than this
# The correlation of one step with the next, by how many values are averaged against noise.
# Deep breaths at 6 a minute give intervals up to 0.87, 0.5 and less than 0.
_SMOOTH = {1: 0.9, 2: 0.62, 4: 0.55}
_SMOOTH_SPIKES = 0.35  # a QRS complex takes several steps, where a misplaced beat turns back
_SPIKY = 10  # the kurtosis of steps
_FEWEST_PULSES = 8
_SLOWEST_BREATH_BEATS = 18
_REGULAR = 0.12  # the median deviation of the pulses' spacing, over that spacing
_WANDER_VALUES = 41


def is_waveform(rr_s: Floats) -> bool:
    from scipy.ndimage import uniform_filter1d

    values = rr_s[np.isfinite(rr_s)][:_MOST]
    if len(values) < _FEWEST or not (steps := np.diff(values)).any():
        return False
    spiky = np.mean(steps**4) > _SPIKY * np.mean(steps**2) ** 2
    level = uniform_filter1d(values, 3) - uniform_filter1d(values, _WANDER_VALUES)
    return bool(
        0 < np.median(np.abs(steps)) < _FINEST_STEP_S
        or (spiky and _persistence(steps) > _SMOOTH_SPIKES)
        or any(_smoothness(values, count) > most for count, most in _SMOOTH.items())
        or any(_pulses(sign * curve) for curve in (values, level) for sign in (1, -1))
    )


def _smoothness(values: Floats, count: int) -> float:
    """Of the means of each ``count`` values, with the largest steps cut down to the rest."""
    means = values[: len(values) // count * count].reshape(-1, count).mean(axis=1)
    steps = np.diff(means) - np.median(np.diff(means))
    largest = np.quantile(np.abs(steps), 0.9)
    return _persistence(steps.clip(-largest, largest)) if len(means) >= _FEWEST else 0.0


def _persistence(steps: Floats) -> float:
    return float(steps[1:] @ steps[:-1] / (steps @ steps)) if steps.any() else 0.0


def _pulses(curve: Floats) -> bool:
    """Whether tall peaks recur evenly throughout, and further apart than breaths do in beats."""
    from scipy.signal import find_peaks

    untied = curve + np.linspace(0, 1e-6, len(curve))  # a crest with two equal tops counts once
    for tail, share in ((0.005, 0.5), (0.005, 0.25), (0.2, 0.7)):
        height = np.ptp(np.quantile(curve, (tail, 1 - tail)))
        spacing = np.diff(find_peaks(untied, prominence=share * height)[0])
        if (
            len(spacing) >= _FEWEST_PULSES
            and (usual := np.median(spacing)) >= _SLOWEST_BREATH_BEATS
        ):
            even = np.median(np.abs(spacing - usual)) < _REGULAR * usual
            if even and usual * len(spacing) > len(curve) / 2:
                return True
    return False
