"""Hearts that beat outside a method's range, which it would read as a multiple or a fraction."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wearlab.arrays import Bools, Floats
from wearlab.signal.windows import batches, cut

# Set by hand, so that no window or record of the public sets is declined.
REPEATS = 0.85  # the correlation of a slow pulse with itself one beat later
MARGIN = 0.4  # by which that exceeds the correlation at any period within the range
SAME_COMPLEX = 0.1, 0.5  # the energy of the difference between two complexes, over that of one
_AS_UNLIKE = 3.0
_AGREE_WITHIN_S = 24.0
_COARSE_HZ = 16.0
_HIGHEST_HARMONIC_HZ = 5.0
_NEARLY = 0.95  # the period is the first lag with this share of the highest correlation
_HARMONIC_REACH = 0.2  # how far from twice the rate its second harmonic may lie, in multiples
_SECOND_HARMONIC = 0.1  # that harmonic's least power, as a share of the highest
_COMPLEX_REACH_S = 0.04  # to each side of a beat, for comparing complexes
_SOONEST_S = 0.07  # a skipped complex lies at least this far from a beat
_RACING_S = 0.27  # shorter intervals are nearly as fast as beats can be told apart
_LONGEST_SKIP_S = 1.0  # a longer interval is not searched
_SAME_SWING = 0.6  # a skipped complex has at least this share of a beat's swing
_EVEN_WITHIN = 0.05  # it divides its interval evenly if it does so to within this share
_SPAN_MARGIN_S = 1.0  # added to each side of a span
_NEARBY = 9  # intervals
_AT_LENGTH = 81  # intervals
_SOME = 0.3  # the share of short intervals nearby that makes a rhythm racing
_MOSTLY_EVEN = 0.6  # the share of skips, at length, that must divide their intervals evenly
_MOST = 0.75  # the share of intervals nearby that must be short or evenly divided


def pulse_too_slow(
    ppg: Floats, rate_hz: float, starts_s: Floats, window_s: float, lowest_bpm: float, causal: bool
) -> Bools:
    """Mark windows in which every channel repeats clearly, but only below the range of rates.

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
    from scipy import fft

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


def skipped_spans(
    lead: Floats, band: Floats, beats_s: Floats, rate_hz: float
) -> list[tuple[float, float]]:
    """Return the spans, in seconds, where complexes just like the beats found lie between them.

    A narrow T wave can look the same. But it does not divide the interval evenly, time after time,
    nor lie among beats that come nearly as fast as can be told apart.
    """
    from scipy.ndimage import maximum_filter1d, uniform_filter1d

    reach, soonest = max(round(_COMPLEX_REACH_S * rate_hz), 2), round(_SOONEST_S * rate_hz)
    beats = np.rint(beats_s * rate_hz).astype(int)
    beats = beats[(beats > reach) & (beats < len(lead) - reach - 1)]
    rr_s = np.diff(beats) / rate_hz
    if not (short := (rr_s > 2.5 * _SOONEST_S) & (rr_s < _LONGEST_SKIP_S)).any():
        return []
    # The greatest swing of each complex, and of what lies between it and the next.
    borders = np.c_[beats - soonest, beats + soonest].clip(0, len(band) - 1).ravel()
    swings = np.maximum.reduceat(band, borders) - np.minimum.reduceat(band, borders)
    skips, even = np.zeros((2, len(rr_s)), bool)
    for k in np.flatnonzero(short & (swings[1:-1:2] > _SAME_SWING * swings[:-2:2])):
        if delay_s := _twin_delay(lead, beats[k], beats[k + 1], reach, soonest) / rate_hz:
            skips[k] = True
            parts, twin = round(rr_s[k] / delay_s), beats[k] + round(delay_s * rate_hz)
            if abs(rr_s[k] / parts - delay_s) < _EVEN_WITHIN * delay_s:
                even[k] = parts < 3 or _twin_delay(lead, twin, beats[k + 1], reach, soonest)
    racing = uniform_filter1d((rr_s < _RACING_S) * 1.0, _NEARBY) > _SOME
    skipping = uniform_filter1d((even | (rr_s < _RACING_S)) * 1.0, _NEARBY) > _MOST
    skipping &= uniform_filter1d(even - _MOSTLY_EVEN * skips, _AT_LENGTH) > 0
    if not len(firsts := np.flatnonzero(skips & (racing | maximum_filter1d(skipping, _NEARBY)))):
        return []
    starts_s, ends_s = beats[firsts] / rate_hz, beats[firsts + 1] / rate_hz
    apart = starts_s[1:] - ends_s[:-1] > 2 * _SPAN_MARGIN_S
    starts_s = (starts_s[np.r_[True, apart]] - _SPAN_MARGIN_S).clip(0)
    ends_s = (ends_s[np.r_[apart, True]] + _SPAN_MARGIN_S).clip(max=len(lead) / rate_hz)
    return list(zip(starts_s.tolist(), ends_s.tolist(), strict=True))


def _twin_delay(lead: Floats, beat: int, following: int, reach: int, soonest: int) -> int:
    """Return the samples from a beat to the first like complex before the next beat, or 0."""
    shapes = sliding_window_view(lead[beat - reach : following + reach + 1], 2 * reach + 1)
    shapes = shapes - shapes.mean(axis=1, keepdims=True)
    differences = ((shapes - shapes[0]) ** 2).sum(axis=1) / (shapes[0] @ shapes[0] or 1)
    # Noise and coarse sampling make even the two beats differ.
    limit = min(SAME_COMPLEX[0] + _AS_UNLIKE * differences[-1], SAME_COMPLEX[1])
    between = differences[soonest:-soonest]
    if not len(alike := np.flatnonzero(between < limit)):
        return 0
    return int(soonest + alike[0] + np.argmin(between[alike[0] : alike[0] + reach]))
