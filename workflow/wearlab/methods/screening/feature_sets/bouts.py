"""Bouts of activity and of rest in activity counts, split at the wearer's own mean count.

Totals and longest bouts are left out, since they grow with the length of the recording.
"""

import numpy as np

from wearlab.arrays import Bools, Floats
from wearlab.signal.gaps import runs

_DAY_S = 86_400


def features(values: Floats, rate_hz: float, *, times_mean: float = 1.0) -> dict[str, float]:
    active = values > times_mean * values.mean()
    changes = np.count_nonzero(np.diff(active))
    return {
        "active_share": float(active.mean()),
        "bouts_per_day": float(changes / 2 * _DAY_S * rate_hz / len(values)),
        **_describe("active", _durations_s(active, rate_hz)),
        **_describe("rest", _durations_s(~active, rate_hz)),
    }


def _durations_s(state: Bools, rate_hz: float) -> Floats:
    """Return the bouts' durations, without those that an end of the recording cuts short."""
    starts, stops = runs(state)
    return (stops - starts)[(starts > 0) & (stops < len(state))] / rate_hz


def _describe(state: str, durations_s: Floats) -> dict[str, float]:
    count = len(durations_s)
    return {
        f"{state}_mean_s": float(durations_s.mean()) if count else np.nan,
        f"{state}_median_s": float(np.median(durations_s)) if count else np.nan,
        f"{state}_p90_s": float(np.quantile(durations_s, 0.9)) if count else np.nan,
        f"{state}_cv": float(durations_s.std(ddof=1) / durations_s.mean()) if count > 1 else np.nan,
    }
