"""Temko's online tracker: follow a spectral peak from window to window, looking only back."""

import numpy as np
from numba import njit

from wearlab.arrays import Bools, Floats, Ints
from wearlab.signal.vocoder import refine

_PAPER_STEP_S = 2.0
_MARGIN_BPM = 5.0
_JUMP_BPM = 5.0
_LINE_S = 10.0
_TREND_S = 14.0
_NUDGE_BPM = 0.1
_RIVAL = 2.0  # how many times taller a peak out of reach must be to draw the tracker away


@njit(cache=True)
def follow_peak(
    cleaned: Floats,
    raw: np.ndarray,
    bins_bpm: Floats,
    lags_s: Floats,
    usable: Bools,
    step_s: float,
    search_bpm: float,
    settle_s: float,
    recover_s: float,
) -> tuple[Ints, Floats]:
    """The chosen bin and the rate of each window; -1 and NaN where it is not usable."""
    path, bpm = np.full(len(usable), -1), np.full(len(usable), np.nan)
    width_bpm = bins_bpm[1] - bins_bpm[0]
    peak, first, largest_bpm, outdone_s = -1, 0, 0.0, 0.0
    for row in np.flatnonzero(usable):
        spectrum = cleaned[row]
        tallest = spectrum.argmax()
        resumed = row == 0 or not usable[row - 1]
        settled = not resumed and (row - first) * step_s > settle_s
        reach_bpm = largest_bpm + _MARGIN_BPM if settled else search_bpm
        near = tallest if peak < 0 else _tallest_near(spectrum, peak, round(reach_bpm / width_bpm))
        outdone = spectrum[tallest] > _RIVAL * spectrum[near]
        outdone_s = outdone_s + step_s if outdone else 0.0
        if resumed or (recover_s > 0 and outdone_s >= recover_s):
            near, first, outdone_s = tallest if outdone else near, row, 0.0
        path[row] = peak = near
        bpm[row] = refine(raw, bins_bpm, lags_s, row, peak)
        if row > first:
            track = bpm[first : row + 1]
            track[-1] = _tempered(track, step_s)
            track[-1] += _nudge_bpm(track, step_s)
            largest_bpm = max(largest_bpm, abs(track[-1] - track[-2]))
    return path, bpm


@njit(cache=True)
def _tallest_near(spectrum: Floats, centre: int, reach: int) -> int:
    low = max(centre - reach, 0)
    return low + int(spectrum[low : centre + reach + 1].argmax())


@njit(cache=True)
def _tempered(track: Floats, step_s: float) -> float:
    """The last rate, drawn towards the line through those before it if it has jumped."""
    count = max(round(_LINE_S / step_s), 2)
    if len(track) <= count or abs(track[-1] - track[-2]) <= _JUMP_BPM:
        return track[-1]
    earlier, times = track[-count - 1 : -1], np.arange(count) - (count - 1) / 2
    slope = (times * earlier).sum() / (times * times).sum()
    return 0.8 * track[-1] + 0.2 * (earlier.mean() + slope * (count + 1) / 2)


@njit(cache=True)
def _nudge_bpm(track: Floats, step_s: float) -> float:
    """A push along the recent trend, which makes up for the vocoder's lag of half a step."""
    net = 0.0
    for k in range(max(len(track) - round(_TREND_S / step_s), 1), len(track)):
        net += np.sign(track[k] - track[k - 1])
    return _NUDGE_BPM * net * min(step_s / _PAPER_STEP_S, 1.0)
