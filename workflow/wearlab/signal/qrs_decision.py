"""Compiled decision rules of beat detection: which envelope peaks are QRS complexes."""

import numpy as np
from numba import njit

from wearlab.arrays import Bools, Floats, Ints
from wearlab.signal.qrs_shape import background, likeness, running_quantile, shapes

LEVEL_BLOCK_S = 1.75  # holds a beat at 35 bpm
THRESHOLD = 0.35  # of the signal level
T_WAVE_S = 0.36
T_WAVE_SLOPE = 0.5
OVERDUE = 1.5  # usual intervals without a beat before searching back
SEARCH_BACK = 0.12  # of the smaller beat on either side
SEARCH_CONTRAST = 2.5
SMALL_BEAT = 0.12
SMALL_CONTRAST = 5.0
SHARP_HZ = 12.0  # P and T waves are slower than this within the band
ALIKE = 0.9
INTRUDED = 1.3  # usual intervals between the beats on either side of an intruder


@njit(cache=True)
def choose_complexes(candidates: Ints, band: Floats, envelope: Floats, rate_hz: float) -> Ints:
    """The candidates that are QRS complexes."""
    if not len(candidates):
        return candidates
    times_s, heights = candidates / rate_hz, envelope[candidates]
    shares = heights / _signal_level(times_s, heights)
    contrasts, pitches_hz = _contrasts_and_pitches(candidates, band, envelope, rate_hz)
    small_but_clear = (shares > SMALL_BEAT) & (contrasts > SMALL_CONTRAST) & (pitches_hz > SHARP_HZ)
    chosen = (shares > THRESHOLD) | small_but_clear
    _reject_t_waves(chosen, times_s, heights, pitches_hz)
    _search_back(chosen, times_s, heights, contrasts, pitches_hz, len(band) / rate_hz)
    complexes = candidates[chosen]
    return complexes[~_intruders(complexes, band, contrasts[chosen], rate_hz)]


@njit(cache=True)
def _signal_level(times_s: Floats, heights: Floats) -> Floats:
    """The median of the highest peaks of five blocks: it follows a step and ignores an artefact."""
    blocks = ((times_s - times_s[0]) / LEVEL_BLOCK_S).astype(np.int64)
    highest = np.full(blocks[-1] + 1, 1e-150)
    for k, block in enumerate(blocks):
        highest[block] = max(highest[block], heights[k])
    return running_quantile(highest, 2, 0.5)[blocks]


@njit(cache=True)
def _contrasts_and_pitches(
    candidates: Ints, band: Floats, envelope: Floats, rate_hz: float
) -> tuple[Floats, Floats]:
    """Each peak's height over its background, and the frequency that its slope implies."""
    contrasts, pitches_hz = np.empty(len(candidates)), np.empty(len(candidates))
    around, reach = round(0.3 * rate_hz), round(0.05 * rate_hz)
    for k, at in enumerate(candidates):
        contrasts[k] = envelope[at] / background(envelope, at - around, at + around, rate_hz)
        energy = 1e-300
        for i in range(max(at - reach, 0), min(at + reach + 1, len(band))):
            energy += band[i] ** 2
        ratio = envelope[at] / np.sqrt(energy / (2 * reach + 1))
        pitches_hz[k] = np.arcsin(min(ratio / 2, 1.0)) * rate_hz / np.pi
    return contrasts, pitches_hz


@njit(cache=True)
def _is_t_wave(k: int, beat: int, times_s: Floats, heights: Floats, pitches_hz: Floats) -> bool:
    """Soon after a beat with under half its slope; or a little later or steeper, but slow."""
    delay_s, slope = times_s[k] - times_s[beat], heights[k] / heights[beat]
    slow = pitches_hz[k] < min(0.65 * pitches_hz[beat], 9.0)
    return (delay_s < T_WAVE_S and slope < T_WAVE_SLOPE) or (delay_s < 0.5 and slow and slope < 0.6)


@njit(cache=True)
def _reject_t_waves(chosen: Bools, times_s: Floats, heights: Floats, pitches_hz: Floats) -> None:
    """Drop T waves, and P waves, which come shortly before a much steeper beat."""
    beat = -1
    for k in np.flatnonzero(chosen):
        if beat >= 0 and _is_t_wave(k, beat, times_s, heights, pitches_hz):
            chosen[k] = False
            continue
        if beat >= 0 and _is_p_wave(beat, k, times_s, heights):
            chosen[beat] = False
        beat = k


@njit(cache=True)
def _is_p_wave(k: int, beat: int, times_s: Floats, heights: Floats) -> bool:
    return times_s[beat] - times_s[k] < 0.3 and heights[k] < T_WAVE_SLOPE * heights[beat]


@njit(cache=True)
def _search_back(
    chosen: Bools,
    times_s: Floats,
    heights: Floats,
    contrasts: Floats,
    pitches_hz: Floats,
    duration_s: float,
) -> None:
    """Where a beat is overdue, take the highest peak that passes a lower threshold."""
    beats = np.flatnonzero(chosen)
    if len(beats) < 2:
        return
    usual_s = running_quantile(np.diff(times_s[beats]), 4, 0.5)
    for n in range(len(beats) - 1):
        if times_s[beats[n + 1]] - times_s[beats[n]] < OVERDUE * usual_s[n]:
            continue
        spans = [(beats[n], beats[n + 1])]
        while spans:
            before, after = spans.pop()
            if times_s[after] - times_s[before] < OVERDUE * usual_s[n]:
                continue
            best, smaller = -1, min(heights[before], heights[after])
            for k in range(before + 1, after):
                room_s = min(times_s[k] - times_s[before], times_s[after] - times_s[k])
                clear = contrasts[k] > SEARCH_CONTRAST or heights[k] > THRESHOLD * smaller
                passes = clear and heights[k] > SEARCH_BACK * smaller
                has_room = room_s > min(0.6 * usual_s[n], T_WAVE_S)
                if passes and has_room and (best < 0 or heights[k] > heights[best]):
                    best = k
            if best >= 0:
                chosen[best] = True
                spans.append((before, best))
                spans.append((best, after))


@njit(cache=True)
def _intruders(complexes: Ints, band: Floats, contrasts: Floats, rate_hz: float) -> Bools:
    """Artefacts: peaks that the rhythm has no need of, and that look like no beat nearby."""
    n = len(complexes)
    dropped = np.zeros(n, np.bool_)
    if n < 5:
        return dropped
    waves = shapes(band, complexes, rate_hz)
    alike = np.array([likeness(waves, k, 10) for k in range(n)])
    usual = running_quantile(np.diff(complexes).astype(np.float64), 10, 0.6)
    doubtful = np.flatnonzero(alike[1:-1] < ALIKE) + 1
    for k in doubtful[np.argsort(alike[doubtful])]:
        before, after = k - 1, k + 1
        while dropped[before]:
            before -= 1
        while dropped[after]:
            after += 1
        dropped[k] = complexes[after] - complexes[before] < INTRUDED * usual[k]
    return dropped
