"""Samples that were stamped as they arrived, several at a time, and not as they were taken."""

from itertools import pairwise

import numpy as np

from wearlab.arrays import Floats, Ints

_SHORTEST_GAP_S, _CATCH_UP_S = 0.25, 5.0
_WITHIN_BURST_S = 0.005  # a receiver takes less than this over each sample of a burst
_LONGEST_WAIT_S = 2.0  # between bursts; a longer pause is a gap
_FEWEST_BURSTS = 10
_RARE = 1e-3  # the share of steps that a phone's clock may take backwards
_JUDGED_ROWS = 100_000
_WANDER_S, _MOST_ASTRAY_S = 10.0, 0.25


def rate_in_bursts(stamps_s: Floats) -> float | None:
    """The samples a second, if they came in bursts. None for stamps of any other kind."""
    steps_s = np.diff(stamps_s[:_JUDGED_ROWS])
    is_shuffled = np.count_nonzero(steps_s < -_SHORTEST_GAP_S) > _RARE * len(steps_s)
    steps_s = steps_s[np.abs(steps_s) < _LONGEST_WAIT_S]
    if is_shuffled or not len(steps_s) or (mean_s := steps_s.mean()) <= 0:
        return None
    hurried = steps_s < min(mean_s / 2, _WITHIN_BURST_S)
    waits = np.count_nonzero(steps_s > mean_s)
    # A coarse clock also gives many samples one stamp, but it has no short steps between them.
    is_coarse = np.count_nonzero(steps_s[hurried]) < waits / 10
    if hurried.mean() < 0.5 or waits < _FEWEST_BURSTS or is_coarse:
        return None
    return float(1 / mean_s)


def spaced_evenly(stamps_s: Floats, rate_hz: float) -> Floats:
    """The times at which the samples were taken. Lost samples leave a gap."""
    steps_s = np.diff(stamps_s)
    # The last sample of a burst is the one that waited least.
    last = np.append(steps_s > 0.5 * min(1 / rate_hz, abs(steps_s.mean())), True)
    time_s = np.empty(len(stamps_s))
    for begin, end in pairwise([0, *_breaks(stamps_s, steps_s[last[:-1]], rate_hz), len(time_s)]):
        rows = np.flatnonzero(last[begin:end])
        rows = rows if len(rows) else np.array([end - begin - 1])
        known_s = stamps_s[begin + rows]
        step_s = np.polyfit(rows, known_s - known_s[0], 1)[0] if len(rows) > 3 else 1 / rate_hz
        line_s = known_s.mean() + (np.arange(end - begin) - rows.mean()) * step_s
        time_s[begin:end] = _following(line_s, rows, known_s)
    return time_s


def _breaks(stamps_s: Floats, between_bursts_s: Floats, rate_hz: float) -> list[int]:
    """The rows that follow lost samples. A burst that is merely late is caught up with."""
    usual_s = np.median(between_bursts_s) if len(between_bursts_s) else 0.0
    least_s, reach = max(0.5 * usual_s, _SHORTEST_GAP_S), round(_CATCH_UP_S * rate_hz)
    lag_s, steps_s = stamps_s - np.arange(len(stamps_s)) / rate_hz, np.diff(stamps_s)
    return [
        int(row)
        for row in np.flatnonzero((steps_s > usual_s + least_s) | (steps_s < -_CATCH_UP_S)) + 1
        if abs(lag_s[row : row + reach].min() - lag_s[max(row - reach, 0) : row].min()) > least_s
    ]


def _following(line_s: Floats, rows: Ints, known_s: Floats) -> Floats:
    """The even times, bent towards the stamps of ``rows`` if those wander far from them."""
    count = min(int(np.ptp(line_s) / _WANDER_S), len(rows))
    if count < 3:
        return line_s
    astray_s = [np.median(part) for part in np.array_split(known_s - line_s[rows], count)]
    if np.abs(astray_s).max() < _MOST_ASTRAY_S:
        return line_s
    middles = [part.mean() for part in np.array_split(rows, count)]
    return line_s + np.interp(np.arange(len(line_s)), middles, astray_s)
