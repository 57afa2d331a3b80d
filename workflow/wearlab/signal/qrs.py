"""Compiled waveform steps of beat detection: filter, envelope, candidates and R-peak placement."""

import numpy as np
from numba import njit

from wearlab.arrays import Bools, Floats, Ints

REFRACTORY_S = 0.2  # Pan and Tompkins's
# Set by hand on the MIT-BIH and wrist-exercise ECGs that are also scored.
QRS_REACH_S = 0.08  # from the middle of a complex to its farthest peak
BASELINE_REACH_S = 0.12
SMOOTHING_REACH_S = 0.008
POLARITY_BEATS = 8
OTHER_POLARITY = 2.0  # how much larger the unusual side must be to take the R peak
CREST = 0.8
_SPENT_SHARE = 0.75  # of the refractory period
_PAD_S, _END_LEVEL_S = 0.5, 0.02


@njit(cache=True)
def constant_for(lead: Floats, length: int) -> Bools:
    """Samples in a run of ``length`` equal values, or in a lead that never changes."""
    flat = np.zeros(len(lead), np.bool_)
    first = 0
    for i in range(1, len(lead) + 1):
        if i == len(lead) or lead[i] != lead[first]:
            if i - first >= min(length, len(lead)):
                flat[first:i] = True
            first = i
    return flat


@njit(cache=True)
def filter_both_ways(lead: Floats, sections: Floats, rate_hz: float) -> Floats:
    """A two-section band-pass, forwards and backwards, in a fraction of ``sosfiltfilt``'s time.

    The ends are held level, not mirrored: a mirror would double a beat next to the edge. The level
    is a 20 ms mean, so that hum does not end in a step.
    """
    pad, ends = round(_PAD_S * rate_hz), max(round(_END_LEVEL_S * rate_hz), 1)
    level = lead[:ends].mean()
    padded = np.zeros(len(lead) + pad * 2)
    for i in range(len(lead)):
        padded[pad + i] = lead[i] - level
    padded[-pad:] = lead[-ends:].mean() - level
    _filter_in_place(padded, sections)
    _filter_in_place(padded[::-1], sections)
    return padded[pad:-pad]


@njit(cache=True, fastmath={"contract"})
def _filter_in_place(values: Floats, sections: Floats) -> None:
    b0, b1, b2, _, a1, a2 = sections[0]
    d0, d1, d2, _, c1, c2 = sections[1]
    u1 = u2 = v1 = v2 = 0.0
    for i in range(len(values)):
        x = values[i]
        y = b0 * x + u1
        u1, u2 = b1 * x + u2 - a1 * y, b2 * x - a2 * y
        z = d0 * y + v1
        v1, v2 = d1 * y + v2 - c1 * z, d2 * y - c2 * z
        values[i] = z


@njit(cache=True)
def slope_envelope(band: Floats, reach: int) -> Floats:
    """Differentiate, square and integrate over a centred window; the root restores amplitude."""
    n = len(band)
    envelope = np.empty(n)
    total = 0.0
    for i in range(-reach, n):
        entering, leaving = i + reach, i - reach
        change = (band[entering + 1] - band[entering]) ** 2 if entering + 1 < n else 0.0
        if leaving > 0:
            change -= (band[leaving] - band[leaving - 1]) ** 2
        total += change
        if i >= 0:
            envelope[i] = np.sqrt(max(total, 0.0) / (2 * reach + 1))
    return envelope


@njit(cache=True)
def envelope_peaks(envelope: Floats, rate_hz: float) -> Ints:
    """Local maxima with no higher one inside the refractory period."""
    n, refractory = len(envelope), REFRACTORY_S * rate_hz
    maxima = np.empty(n // 2 + 1, np.int64)
    count = 0
    for i in range(n):
        rising = envelope[i] > (envelope[i - 1] if i else 0.0)
        if rising and (i == n - 1 or envelope[i] >= envelope[i + 1]):
            maxima[count] = i
            count += 1
    keep = np.ones(count, np.bool_)
    for k in range(count):
        for step in (-1, 1):
            j = k + step
            while keep[k] and 0 <= j < count and abs(maxima[j] - maxima[k]) < refractory:
                mine, other = envelope[maxima[k]], envelope[maxima[j]]
                # An earlier wave that was itself silenced, such as a T wave, hides no beat.
                spent = j < k and not keep[j] and maxima[k] - maxima[j] > _SPENT_SHARE * refractory
                keep[k] = spent or mine > other or (mine == other and k < j)
                j += step
    return maxima[:count][keep]


@njit(cache=True)
def r_peaks(lead: Floats, band: Floats, complexes: Ints, rate_hz: float) -> Floats:
    """The crest of each complex's main deflection, in fractional samples.

    Neighbours vote on the polarity, or a beat whose R and S waves are alike in size would hop
    between them and add jitter to the intervals.
    """
    n, reach = len(complexes), round(QRS_REACH_S * rate_hz)
    waves = levelled_waves(lead, complexes, rate_hz, 1)
    up, down = np.zeros(n), np.zeros(n)
    for k in range(n):
        for value in waves[k]:
            up[k], down[k] = max(up[k], value), max(down[k], -value)
    votes = (up - down) / (up + down + 1e-300)
    for k, middle in enumerate(complexes):  # the band has a say, since tall T waves lift the level
        core = band[max(middle - reach, 0) : middle + reach + 1]
        high, low = core.max(), core.min()
        votes[k] += (high + low) / (high - low + 1e-300)
    peaks = np.empty(n)
    for k in range(n):
        upright = votes[max(k - POLARITY_BEATS, 0) : k + POLARITY_BEATS + 1].sum() >= 0
        usual, other = (up[k], down[k]) if upright else (down[k], up[k])
        if upright == (other > OTHER_POLARITY * usual):
            waves[k] *= -1
        peaks[k] = min(max(complexes[k] - reach + _crest(waves[k]), 0), len(lead) - 1)
    return peaks


@njit(cache=True)
def levelled_waves(lead: Floats, complexes: Ints, rate_hz: float, step: int) -> Floats:
    """The lead around each complex, lightly smoothed, less the level just outside the complex."""
    last, outside = len(lead) - 1, round(BASELINE_REACH_S * rate_hz)
    reach, smoothing = round(QRS_REACH_S * rate_hz), int(SMOOTHING_REACH_S * rate_hz)
    waves = np.empty((len(complexes), 2 * reach // step + 1))
    for k, middle in enumerate(complexes):
        level = 0.0
        for away in range(reach, outside):
            level += lead[max(middle - away, 0)] + lead[min(middle + away, last)]
        level /= 2 * (outside - reach)
        for j in range(waves.shape[1]):
            total, at = 0.0, middle - reach + j * step
            for i in range(at - smoothing, at + smoothing + 1):
                total += lead[min(max(i, 0), last)] - level
            waves[k, j] = total
    return waves


@njit(cache=True)
def _crest(wave: Floats) -> float:
    """The centroid of the top of the highest peak, which is also the middle of a clipped one."""
    top = int(np.argmax(wave))
    cut = CREST * wave[top]
    weight = moment = 0.0
    for i, step in ((top, 1), (top - 1, -1)):
        while 0 <= i < len(wave) and wave[i] > cut:
            weight += wave[i] - cut
            moment += (wave[i] - cut) * i
            i += step
    return moment / weight if weight > 0 else float(top)
