"""Hearts that beat outside a method's range, which it would read as a multiple or a fraction."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from wearlab.arrays import Bools, Floats
from wearlab.signal.windows import batches, cut

# Set by hand, so that no window or record of the public sets is declined.
REPEATS = 0.85  # the correlation of a slow pulse with itself one beat later
MARGIN = 0.4  # by which that exceeds the correlation at any period within the range
SAME_COMPLEX = 0.3  # the energy of the difference between two complexes, over that of one
_AGREE_WITHIN_S = 24.0
_COARSE_HZ = 16.0
_HIGHEST_HARMONIC_HZ = 5.0
_NEARLY, _HARMONIC_REACH, _SECOND_HARMONIC = 0.95, 0.2, 0.1  # the last, of the highest power
_COMPLEX_REACH_S, _SKIPPED_WITHIN_S, _EVEN_WITHIN_S = 0.04, (0.07, 0.3), 0.008
_JUDGED_BEATS, _MOST = 16, 0.75


def pulse_too_slow(
    ppg: Floats, rate_hz: float, starts_s: Floats, window_s: float, lowest_bpm: float, causal: bool
) -> Bools:
    """Windows in which every channel repeats clearly, but only at a period longer than the range's.

    What lies below the range is left out, so that breathing cannot pass for a slow pulse. Strides
    and beats can fall in step for a moment, so most windows nearby must agree.
    """
    slow = np.zeros(len(starts_s), bool)
    for batch in batches(len(starts_s) if window_s > 120 / lowest_bpm else 0):
        rows = np.arange(batch.start, batch.stop)
        for channel in range(ppg.shape[1]):
            windows = cut(ppg[:, channel : channel + 1], rate_hz, starts_s[rows], window_s)[:, 0]
            if not len(rows := rows[_repeats_slowly(windows, rate_hz, lowest_bpm)]):
                break
        slow[rows] = True
    after_s = 0 if causal else _AGREE_WITHIN_S
    first = np.searchsorted(starts_s, starts_s + after_s - 2 * _AGREE_WITHIN_S)
    stop = np.searchsorted(starts_s, starts_s + after_s, side="right")
    total = np.r_[0, np.cumsum(slow)]
    return (2 * (total[stop] - total[first]) > stop - first) & (slow | (not causal))


def _repeats_slowly(windows: Floats, rate_hz: float, lowest_bpm: float) -> Bools:
    step = max(int(rate_hz / _COARSE_HZ), 1)
    count, coarse_hz = windows.shape[1] // step, rate_hz / step
    slopes = np.diff(sum(windows[:, i : count * step : step] for i in range(step)))
    slopes -= slopes.mean(axis=1, keepdims=True)
    size = fft.next_fast_len(count * 3 // 2, real=True)
    power = np.abs(fft.rfft(slopes, size)) ** 2
    hz = fft.rfftfreq(size, 1 / coarse_hz)
    power[:, (hz < lowest_bpm / 60) | (hz > _HIGHEST_HARMONIC_HZ)] = 0
    lags = np.arange(count)  # in half steps
    alike = fft.irfft(power, 2 * size)[:, :count] / (1 - lags / 2 / count)
    lags_s = lags / 2 / coarse_hz
    beyond = lags_s > 60 / lowest_bpm
    within = ~beyond & (lags_s >= 1 / _HIGHEST_HARMONIC_HZ)
    slow, whole = alike[:, beyond].max(axis=1, initial=0), alike[:, 0]
    only_slowly = slow - alike[:, within].max(axis=1, initial=0) > MARGIN * whole
    # Two rhythms in the range, as 3 to 4, repeat slowly too, but have no second harmonic of that.
    period_s = lags_s[np.argmax(beyond & (alike >= _NEARLY * slow[:, None]), axis=1)]
    near_second = abs(hz * period_s[:, None] - 2) < _HARMONIC_REACH
    has_second = (power * near_second).max(axis=1) > _SECOND_HARMONIC * power.max(axis=1)
    return (slow > REPEATS * whole) & only_slowly & has_second


def beats_skipped(lead: Floats, beats_s: Floats, rate_hz: float) -> bool:
    """Whether most beats are followed, before the next one found, by a complex just like them.

    A narrow T wave can look the same, but it does not divide the interval evenly.
    """
    reach = max(round(_COMPLEX_REACH_S * rate_hz), 2)
    soonest, latest = (round(s * rate_hz) for s in _SKIPPED_WITHIN_S)
    beats = np.rint(beats_s * rate_hz).astype(int)
    beats = beats[(beats >= reach) & (beats < len(lead) - reach)]
    twins = []
    for k in range(0, len(beats) - 1, len(beats) // _JUDGED_BEATS + 1):
        last = np.clip(beats[k + 1] - soonest, beats[k], beats[k] + latest)
        shapes = sliding_window_view(lead[beats[k] - reach : last + reach + 1], 2 * reach + 1)
        shapes = shapes - shapes.mean(axis=1, keepdims=True)
        differences = ((shapes[soonest:] - shapes[0]) ** 2).sum(axis=1)
        if not len(alike := np.flatnonzero(differences < SAME_COMPLEX * (shapes[0] @ shapes[0]))):
            twins.append(False)
            continue
        delay = soonest + alike[0] + np.argmin(differences[alike[0] : alike[0] + reach])
        interval = beats[k + 1] - beats[k]
        twins.append(abs(interval / round(interval / delay) - delay) < _EVEN_WITHIN_S * rate_hz)
    return len(twins) > 2 and bool(np.mean(twins) >= _MOST)
