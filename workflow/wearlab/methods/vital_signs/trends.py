"""Slow trends of a sensor's own samples: ``start_s, end_s, value, reason`` for each window."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from wearlab.arrays import Bools, Floats
from wearlab.signal.windows import window_starts

WINDOW_S = 10.0
_STUCK_S = 600.0  # a coarse sensor on a still person repeats itself for minutes
_LEAST_PRESENT = 0.5


def level(
    time_s: Floats, values: Floats, rate_hz: float, possible: tuple[float, float]
) -> pd.DataFrame:
    """Return the median of the first channel, where a worn sensor could have read it."""
    trend = _windowed(time_s, values[:, :1], rate_hz, np.median)
    impossible = (trend.value < possible[0]) | (trend.value > possible[1])
    return declined(trend, impossible.to_numpy(), "not a reading of a worn sensor")


def movement(time_s: Floats, acc: Floats, rate_hz: float) -> pd.DataFrame:
    """Return the RMS of acceleration about each window's mean, which takes gravity out."""

    def rms(window: Floats) -> float:
        return float(np.sqrt(window.var(axis=0).sum())) if window.any() else np.nan

    return _windowed(time_s, acc, rate_hz, rms)


def against_baseline(trend: pd.DataFrame, baseline_s: float) -> pd.DataFrame:
    """The trend as a multiple of its median over ``baseline_s`` from its first usable window."""
    usable = trend[trend.reason == ""]
    if usable.empty:
        return trend
    ends_s = usable.start_s.iloc[0] + baseline_s
    if usable.start_s.iloc[-1] < ends_s:
        return declined(trend, np.ones(len(trend), dtype=bool), "no longer than its baseline")
    return trend.assign(value=trend.value / usable.value[usable.start_s < ends_s].median())


def declined(trend: pd.DataFrame, where: Bools, reason: str) -> pd.DataFrame:
    """Without a value in these windows. One that already has a reason keeps it."""
    newly = where & (trend.reason == "").to_numpy()
    return trend.assign(value=trend.value.mask(newly), reason=trend.reason.mask(newly, reason))


def nothing(start_s: float, end_s: float, reason: str) -> pd.DataFrame:
    return pd.DataFrame([{"start_s": start_s, "end_s": end_s, "value": np.nan, "reason": reason}])


def _windowed(
    time_s: Floats, values: Floats, rate_hz: float, summary: Callable[[Floats], float]
) -> pd.DataFrame:
    window_s = max(WINDOW_S, 2 / rate_hz)
    starts_s = time_s[0] + window_starts(time_s[-1] - time_s[0] + 1 / rate_hz, window_s, window_s)
    if not len(starts_s):
        return nothing(time_s[0], time_s[-1], f"shorter than {window_s:g} s")
    present = np.isfinite(values).all(axis=1)
    time_s, values = time_s[present], values[present]
    stuck = _stuck(time_s, values)
    rows = []
    for first, last in np.searchsorted(time_s, starts_s[:, None] + [0, window_s]):
        if last - first < int(_LEAST_PRESENT * window_s * rate_hz) or last == first:
            rows.append((np.nan, "missing samples"))
        elif stuck[first:last].any() or np.isnan(value := summary(values[first:last])):
            rows.append((np.nan, "flat signal"))
        else:
            rows.append((value, ""))
    trend = pd.DataFrame(rows, columns=["value", "reason"])
    return trend.assign(start_s=starts_s, end_s=starts_s + window_s)


def _stuck(time_s: Floats, values: Floats) -> Bools:
    """Samples in a run of equal ones that is very long, or is the whole recording."""
    firsts = np.flatnonzero(np.diff(values, axis=0, prepend=np.nan).any(axis=1))
    counts = np.diff(firsts, append=len(values))
    lengths_s = time_s[firsts + counts - 1] - time_s[firsts]
    return np.repeat((lengths_s >= _STUCK_S) | (len(firsts) == 1), counts)
