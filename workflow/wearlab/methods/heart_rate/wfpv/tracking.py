"""Temko's online tracker: follow a spectral peak from window to window, looking only back."""

import numpy as np

from wearlab.arrays import Bools, Floats, Ints
from wearlab.methods.heart_rate.wfpv.vocoder import refine
from wearlab.signal.compiled import entry, kernel

_PAPER_STEP_S = 2.0
_MARGIN_BPM = 5.0
_JUMP_BPM = 5.0
_LINE_S = 10.0
_TREND_S = 14.0
_NUDGE_BPM = 0.1


@entry
def follow_peak(
    cleaned: Floats,
    scores: Floats,
    raw: np.ndarray,
    bins_bpm: Floats,
    lags_s: Floats,
    usable: Bools,
    step_s: float,
    search_bpm: float,
    settle_s: float,
    lost_margin: float,
    guidance: float,
) -> tuple[Ints, Floats]:
    """Return the chosen bin and the rate of each window; -1 and NaN where it is not usable.

    ``scores`` are Viterbi's forward scores, and ``guidance`` is their say in choosing a peak. The
    tracker starts afresh from their best bin after unusable windows, and when all that it can
    reach trails that bin by over ``lost_margin``.
    """
    path, bpm = np.empty(len(usable), np.int64), np.empty(len(usable))
    width_bpm = bins_bpm[1] - bins_bpm[0]
    per_step = min(step_s / _PAPER_STEP_S, 1.0)  # scores grow with the number of windows
    peak, first, largest_bpm = 0, 0, 0.0
    for row in range(len(usable)):
        if not usable[row]:
            path[row], bpm[row] = -1, np.nan
            continue
        settled = (row - first) * step_s > settle_s
        reach = round((largest_bpm + _MARGIN_BPM if settled else search_bpm) / width_bpm)
        low, high = max(peak - reach, 0), min(peak + reach + 1, len(bins_bpm))
        leader, in_reach, tallest = 0, -np.inf, -np.inf
        for k in range(low, high):
            in_reach = max(in_reach, scores[row, k])
            height = cleaned[row, k] + guidance * per_step * scores[row, k]
            if height > tallest:
                peak, tallest = k, height
        if row == 0 or not usable[row - 1] or per_step * in_reach < -lost_margin:
            for k in range(len(bins_bpm)):
                leader = k if scores[row, k] > scores[row, leader] else leader
            peak, first = leader, row
        path[row] = peak
        bpm[row] = refine(raw, bins_bpm, lags_s, row, peak)
        if row > first:
            track = bpm[first : row + 1]
            track[-1] = _tempered(track, step_s)
            track[-1] += _nudge_bpm(track, step_s)
            largest_bpm = max(largest_bpm, abs(track[-1] - track[-2]))
    return path, bpm


@kernel()
def _tempered(track: Floats, step_s: float) -> float:
    """Return the last rate, drawn towards the line through those before it if it has jumped."""
    count = max(round(_LINE_S / step_s), 2)
    if len(track) <= count or abs(track[-1] - track[-2]) <= _JUMP_BPM:
        return track[-1]
    total = moment = spread = 0.0
    for k in range(count):
        time, earlier = k - (count - 1) / 2, track[k - count - 1]
        total, moment, spread = total + earlier, moment + time * earlier, spread + time * time
    return 0.8 * track[-1] + 0.2 * (total / count + moment / spread * (count + 1) / 2)


@kernel()
def _nudge_bpm(track: Floats, step_s: float) -> float:
    """A push along the recent trend, which makes up for the vocoder's lag of half a step."""
    net = 0.0
    for k in range(max(len(track) - round(_TREND_S / step_s), 1), len(track)):
        net += np.sign(track[k] - track[k - 1])
    return _NUDGE_BPM * net * min(step_s / _PAPER_STEP_S, 1.0)
