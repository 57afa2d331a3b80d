"""Add, move or remove one beat, and mend the intervals on either side of it."""

import numpy as np
import pandas as pd

NEAR_S = 0.15  # a stated time means the nearest beat within this
_LONGEST_JOIN_S = 2.0  # a beat that is added in a gap is joined to a neighbour this near
_SLACK_S = 0.25  # a device's stamps may be this far from the sum of its intervals

# Each function takes and returns a table with a row for each beat, in order of time: ``time_s``,
# ``rr_s`` since the beat before (NaN after a gap), and any other columns.


def nearest(beats: pd.DataFrame, time_s: float) -> int | None:
    """The row of the beat that a stated time means."""
    away_s = np.abs(beats.time_s.to_numpy() - time_s)
    return int(away_s.argmin()) if len(away_s) and away_s.min() <= NEAR_S else None


def removed(beats: pd.DataFrame, row: int) -> pd.DataFrame:
    rr_s = beats.rr_s.to_numpy(copy=True)
    if _follows_on(beats, row + 1):
        rr_s[row + 1] += rr_s[row]
    return beats.assign(rr_s=rr_s).drop(index=beats.index[row]).reset_index(drop=True)


def moved(beats: pd.DataFrame, row: int, to_s: float) -> pd.DataFrame:
    time_s, rr_s = beats.time_s.to_numpy(copy=True), beats.rr_s.to_numpy(copy=True)
    later_s = to_s - time_s[row]
    if _follows_on(beats, row + 1):
        rr_s[row + 1] -= later_s
    time_s[row], rr_s[row] = to_s, rr_s[row] + later_s
    return beats.assign(time_s=time_s, rr_s=rr_s)


def added(beats: pd.DataFrame, at_s: float) -> pd.DataFrame:
    """The new beat's other columns are NaN."""
    time_s, rr_s = beats.time_s.to_numpy(), beats.rr_s.to_numpy(copy=True)
    row = int(np.searchsorted(time_s, at_s))
    since_s = at_s - time_s[row - 1] if row else np.inf
    until_s = time_s[row] - at_s if row < len(time_s) else np.inf
    own_s = since_s if since_s <= _LONGEST_JOIN_S else np.nan
    if row < len(time_s) and rr_s[row] > until_s + NEAR_S:  # it splits an interval
        own_s, rr_s[row] = rr_s[row] - until_s, until_s
    elif until_s <= _LONGEST_JOIN_S and np.isnan(rr_s[row]):
        rr_s[row] = until_s
    beats, new = beats.assign(rr_s=rr_s), pd.DataFrame({"time_s": [at_s], "rr_s": [own_s]})
    return pd.concat([beats.iloc[:row], new, beats.iloc[row:]], ignore_index=True)


def _follows_on(beats: pd.DataFrame, row: int) -> bool:
    """Whether this row's interval begins at the beat of the row before."""
    if row >= len(beats):
        return False
    step_s = beats.time_s.iloc[row] - beats.time_s.iloc[row - 1]
    return bool(abs(step_s - beats.rr_s.iloc[row]) <= _SLACK_S)
