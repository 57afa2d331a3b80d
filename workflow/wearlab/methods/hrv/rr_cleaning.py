"""Clean a series of beat-to-beat intervals."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wearlab.arrays import Floats
from wearlab.errors import InputError, suggest
from wearlab.methods.hrv.rr_kos import kos
from wearlab.methods.hrv.rr_repair import repair
from wearlab.methods.hrv.rr_series import (
    FEWEST_INTERVALS,
    Intervals,
    between_gaps,
    checked,
    running_median,
)

# A method gives the new intervals of each run, which add up to the old ones.
METHODS = {"repair": repair, "kos": kos}
DEFAULT = "repair"
# Ours; the records that they were chosen on, if any, are not known.
_DROPOUT_S = 5.0  # a longer interval is a dropout
_DROPOUT_BEATS = 4.5  # and so is one of more than this many usual intervals
_USUAL_BEATS = 41
_SAME_S = 1e-7


def clean_rr(
    intervals: ArrayLike, *, time_s: ArrayLike | None = None, method: str = DEFAULT
) -> pd.DataFrame:
    """Repair missed, extra and misplaced beats, keeping the total elapsed time.

    ``intervals`` are in seconds. Give ``time_s``, the time of each closing beat, where the device
    leaves beats out; without it the first interval starts at 0. ``method`` is ``"repair"`` or
    ``"kos"``.

    Returns ``time_s``, ``rr_s`` and ``edited`` for each interval. Gaps are never filled: a dropout
    (over 5 s, or 4.5 usual intervals) or an interval that is not positive keeps its row, with NaN.
    """
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"there is no cleaning method '{method}'", suggest(method, METHODS))
    closes_s, given_s = checked(intervals, time_s)
    rr_s = without_dropouts(given_s)
    series = between_gaps(closes_s, rr_s)
    if len(series.rr_s) < FEWEST_INTERVALS:
        raise InputError("too few intervals lie between dropouts", "Give a longer recording.")
    gaps = np.isnan(rr_s)
    marks = {"time_s": closes_s[gaps], "rr_s": np.nan, "edited": np.isfinite(given_s[gaps])}
    rows = tabulated(series, METHODS[method](series), np.flatnonzero(~gaps))
    if gaps.any():
        rows = pd.concat([rows, pd.DataFrame(marks, index=np.flatnonzero(gaps))])
    return rows.sort_index(kind="stable").reset_index(drop=True)


def without_dropouts(rr_s: Floats) -> Floats:
    known = np.isfinite(rr_s)
    longest_s = np.full(len(rr_s), _DROPOUT_S)
    longest_s[known] = np.minimum(
        _DROPOUT_BEATS * running_median(rr_s[known], _USUAL_BEATS), _DROPOUT_S
    )
    return np.where(rr_s <= longest_s, rr_s, np.nan)


def tabulated(series: Intervals, cleaned: list[Floats], rows: ArrayLike) -> pd.DataFrame:
    """Return each run's new intervals on the series' clock, indexed by their source ``rows``."""
    parts = []
    for run, new_s in zip(series.runs(), cleaned, strict=True):
        old_s, stamps_s = series.rr_s[run], series.time_s[run]
        old_ends_s, new_ends_s = np.cumsum(old_s), np.cumsum(new_s)
        source = np.searchsorted(old_ends_s, new_ends_s - _SAME_S).clip(max=len(old_s) - 1)
        in_place = np.abs(old_ends_s[source] - new_ends_s) < _SAME_S
        kept = in_place & (np.abs(old_s[source] - new_s) < _SAME_S)
        moved_s = np.interp(new_ends_s, [0, *old_ends_s], [stamps_s[0] - old_s[0], *stamps_s])
        time_s = np.where(in_place, stamps_s[source], moved_s)
        parts.append((time_s, np.where(kept, old_s[source], new_s), ~kept, run.start + source))
    time_s, rr_s, edited, source = map(np.concatenate, zip(*parts, strict=True))
    columns = {"time_s": time_s, "rr_s": rr_s, "edited": edited}
    return pd.DataFrame(columns, index=np.asarray(rows)[source])
