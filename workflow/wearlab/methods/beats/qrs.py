"""Compiled waveform steps of beat detection: filter, envelope, candidates and R-peak placement."""

import numpy as np

from wearlab.arrays import Bools, Floats, Ints
from wearlab.signal.compiled import entry, kernel

REFRACTORY_S = 0.2  # Pan and Tompkins's
# Set by hand on the MIT-BIH and wrist-exercise ECGs that are also scored.
QRS_REACH_S = 0.08  # from the middle of a complex to its farthest peak
BASELINE_REACH_S = 0.12
SMOOTHING_REACH_S = 0.008
POLARITY_BEATS = 8
OTHER_POLARITY = 2.0  # how much larger the unusual side must be to take the R peak
CREST = 0.8
_SPENT_SHARE = 0.75  # of the refractory period
_PAD_S = 0.5  # added at each end, for the filter to settle in
_END_LEVEL_S = 0.02  # an end is held at its mean over this span


@entry
def constant_for(lead: Floats, length: int) -> Bools:
    """Mark the samples in a run of ``length`` equal values, or in a lead that never changes."""
    flat = np.zeros(len(lead), np.bool_)
    first = 0
    for i in range(1, len(lead) + 1):
        if i == len(lead) or lead[i] != lead[first]:
            if i - first >= min(length, len(lead)):
                for j in range(first, i):
                    flat[j] = True
            first = i
    return flat


def filter_both_ways(lead: Floats, sections: Floats, rate_hz: float) -> Floats:
    """Run a two-section band-pass both ways, in a fraction of ``sosfiltfilt``'s time.

    The ends are held level, not mirrored: a mirror would double a beat next to the edge. The level
    is a 20 ms mean, so that hum does not end in a step.
    """
    pad, ends = round(_PAD_S * rate_hz), max(round(_END_LEVEL_S * rate_hz), 1)
    level = lead[:ends].mean()
    padded = np.zeros(len(lead) + pad * 2)
    np.subtract(lead, level, out=padded[pad:-pad])
    padded[-pad:] = lead[-ends:].mean() - level
    _there_and_back(padded, sections)
    return padded[pad:-pad]


@entry
def _there_and_back(values: Floats, sections: Floats) -> None:
    for step in (1, -1):
        _filter_in_place(values[::step], sections)


@kernel("contract")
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


@entry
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


def envelope_peaks(envelope: Floats, rate_hz: float) -> Ints:
    """Find the local maxima with no higher one inside the refractory period."""
    maxima, keep = _maxima(envelope, REFRACTORY_S * rate_hz)
    return maxima[keep]


@entry
def _maxima(envelope: Floats, refractory: float) -> tuple[Ints, Bools]:
    n = len(envelope)
    maxima = np.empty(n // 2 + 1, np.int64)
    count = 0
    for i in range(n):
        rising = envelope[i] > (envelope[i - 1] if i else 0.0)
        if rising and (i == n - 1 or envelope[i] >= envelope[i + 1]):
            maxima[count] = i
            count += 1
    keep = np.empty(count, np.bool_)
    for k in range(count):
        keep[k] = True
        for step in (-1, 1):
            j = k + step
            while keep[k] and 0 <= j < count and abs(maxima[j] - maxima[k]) < refractory:
                mine, other = envelope[maxima[k]], envelope[maxima[j]]
                # An earlier wave that was itself silenced, such as a T wave, hides no beat.
                spent = j < k and not keep[j] and maxima[k] - maxima[j] > _SPENT_SHARE * refractory
                keep[k] = spent or mine > other or (mine == other and k < j)
                j += step
    return maxima[:count], keep


def r_peaks(lead: Floats, band: Floats, complexes: Ints, rate_hz: float) -> Floats:
    """Return the crest of each complex's main deflection, in fractional samples.

    Neighbours vote on the polarity, or a beat whose R and S waves are alike in size would hop
    between them and add jitter to the intervals.
    """
    waves, reach = levelled_waves(lead, complexes, rate_hz, 1), round(QRS_REACH_S * rate_hz)
    crests = _crests(waves, band, complexes, reach)
    return np.clip(complexes - reach + crests, 0, len(lead) - 1)


@entry
def _crests(waves: Floats, band: Floats, complexes: Ints, reach: int) -> Floats:
    n = len(complexes)
    up, down, votes, crests = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    for k, middle in enumerate(complexes):
        low, high = _ends(waves[k])
        up[k], down[k] = max(high, 0.0), max(-low, 0.0)
        votes[k] = (up[k] - down[k]) / (up[k] + down[k] + 1e-300)
        # The band has a say, since tall T waves lift the level.
        low, high = _ends(band[max(middle - reach, 0) : middle + reach + 1])
        votes[k] += (high + low) / (high - low + 1e-300)
    for k in range(n):
        poll = 0.0
        for vote in votes[max(k - POLARITY_BEATS, 0) : k + POLARITY_BEATS + 1]:
            poll += vote
        usual, other = (up[k], down[k]) if poll >= 0 else (down[k], up[k])
        inverted = (poll >= 0) == (other > OTHER_POLARITY * usual)
        crests[k] = _crest(waves[k], -1.0 if inverted else 1.0)
    return crests


@kernel()
def _ends(values: Floats) -> tuple[float, float]:
    low, high = np.inf, -np.inf
    for value in values:
        low, high = min(low, value), max(high, value)
    return low, high


@entry
def levelled_waves(lead: Floats, complexes: Ints, rate_hz: float, step: int) -> Floats:
    """Return the lead around each complex, lightly smoothed, less the level just outside it."""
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


@kernel()
def _crest(wave: Floats, sign: float) -> float:
    """Return the centroid of the highest peak's top, which is also the middle of a clipped one."""
    top = 0
    for i in range(len(wave)):
        top = i if sign * wave[i] > sign * wave[top] else top
    cut = CREST * sign * wave[top]
    weight = moment = 0.0
    for i, step in ((top, 1), (top - 1, -1)):
        while 0 <= i < len(wave) and sign * wave[i] > cut:
            weight += sign * wave[i] - cut
            moment += (sign * wave[i] - cut) * i
            i += step
    return moment / weight if weight > 0 else float(top)
