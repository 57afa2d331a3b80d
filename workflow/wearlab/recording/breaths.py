"""The reference for a breathing rate: breaths that annotators marked."""

import numpy as np

from wearlab.arrays import Floats
from wearlab.recording.sensor import Sensor

AGREED_PER_MIN = 2.0
_SHORTEST_BREATH_S = 1.05  # rows a second apart are a monitor's readings


def reference_rate(marks_s: list[Floats], starts_s: Floats, window_s: float) -> Floats:
    """The annotators' mean of 60 / mean breath length; NaN where they disagree or have none."""
    if not marks_s:
        return np.full(len(starts_s), np.nan)
    rates = np.full((len(marks_s), len(starts_s)), np.nan)
    for own, time_s in zip(rates, marks_s, strict=True):
        first, last = np.searchsorted(time_s, [starts_s, starts_s + window_s])
        some = last - first >= 2
        own[some] = 60 * (last - first - 1)[some] / (time_s[last[some] - 1] - time_s[first[some]])
    return np.where(np.ptp(rates, axis=0) <= AGREED_PER_MIN, rates.mean(axis=0), np.nan)


def marked_breaths(sensors: list[Sensor]) -> list[Floats]:
    """The times of each annotator's breaths."""
    marks_s = []
    for sensor in (sensor for sensor in sensors if sensor.has("breaths")):
        for annotator in sensor.signals("breaths"):
            time_s, values = annotator.samples()
            time_s = np.unique(time_s[np.isfinite(values[:, 0])])
            if len(time_s) > 1 and np.median(np.diff(time_s)) >= _SHORTEST_BREATH_S:
                marks_s.append(time_s)
    return marks_s
