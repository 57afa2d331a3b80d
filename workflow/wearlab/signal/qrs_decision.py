"""Compiled decision rules of beat detection: which envelope peaks are QRS complexes."""

import numpy as np
from numba import njit

from wearlab.arrays import Bools, Floats
from wearlab.signal.qrs_measures import Peaks, likeness, running_quantile, shapes

LEVEL_BLOCK_S = 1.75  # holds a beat at 35 bpm
THRESHOLD = 0.3  # of the way from the noise level to the signal level
SMALL_SHARE = 0.12  # of the signal level: the least for a beat that is clear in another way
SHRUNKEN_SHARE = 0.05  # the least for an overdue beat shaped like its neighbour
PAUSE_SHARE = 0.07  # of the signal level over half a minute
CLEAR_CONTRAST = 3.0
SHARP_HZ = 11.5  # P and T waves are slower than this within the band
T_WAVE_S = 0.36
OVERDUE = 1.5  # usual intervals without a beat before searching back
INTRUDED = 1.3  # usual intervals between the beats on either side of an intruder


def choose_complexes(peaks: Peaks, band: Floats, rate_hz: float) -> Peaks:
    """The peaks that are QRS complexes."""
    peaks = peaks.only(~_in_pause(peaks))
    waves = shapes(band, peaks.sample, rate_hz)
    chosen = _above_threshold(peaks)
    _reject_t_and_p_waves(chosen, peaks)
    _search_back(chosen, peaks, waves)
    complexes = peaks.only(chosen)
    return complexes.only(~_intruders(complexes, waves[chosen]))


def _above_threshold(peaks: Peaks) -> Bools:
    """Steep peaks, and two kinds that steep neighbours would hide: small beats and wide ones."""
    level = _signal_level(peaks.time_s, peaks.slope, peaks.slope, 2)
    noise = peaks.slope / peaks.contrast
    steep = peaks.slope > noise + THRESHOLD * (level - noise)
    clear = peaks.contrast > CLEAR_CONTRAST
    small = (peaks.contrast > 5.0) & (peaks.pitch_hz > SHARP_HZ)
    wide = clear & (peaks.size > 0.5 * _signal_level(peaks.time_s, peaks.size, peaks.size, 2))
    return steep | (small | wide) & (peaks.slope > SMALL_SHARE * level)


def _in_pause(peaks: Peaks) -> Bools:
    """Noise and P waves far below the beats of the last and next 15 s.

    In a pause the short-term level sinks to these. It sinks when beats shrink too, but those stay
    clear and sharp.
    """
    share = peaks.slope / _signal_level(peaks.time_s, peaks.slope, peaks.slope, 8)
    slow = peaks.pitch_hz < 0.8 * _signal_level(peaks.time_s, peaks.slope, peaks.pitch_hz, 8)
    unclear = peaks.contrast < 2.5
    return (unclear & (share < PAUSE_SHARE)) | (slow & (share < SMALL_SHARE))


@njit(cache=True)
def _signal_level(times_s: Floats, heights: Floats, values: Floats, reach: int) -> Floats:
    """The median value at nearby blocks' highest peaks: it follows a step, but no artefact."""
    blocks = np.empty(len(times_s), np.int64)
    tops = np.empty(len(times_s), np.int64)
    block = -1
    for k in range(len(times_s)):
        if k == 0 or int(times_s[k] / LEVEL_BLOCK_S) > int(times_s[k - 1] / LEVEL_BLOCK_S):
            block += 1
            tops[block] = k
        elif heights[k] > heights[tops[block]]:
            tops[block] = k
        blocks[k] = block
    return running_quantile(values[tops[: block + 1]], reach, 0.5)[blocks]


@njit(cache=True)
def _reject_t_and_p_waves(chosen: Bools, peaks: Peaks) -> None:
    beat = -1
    for k in range(len(chosen)):
        if not chosen[k]:
            continue
        if beat >= 0 and _is_t_wave(k, beat, peaks):
            chosen[k] = False
            continue
        if beat >= 0 and _is_p_wave(beat, k, peaks):
            chosen[beat] = False
        beat = k


@njit(cache=True)
def _is_t_wave(k: int, beat: int, peaks: Peaks) -> bool:
    """The later a wave comes after a beat, the gentler it must be to count as its T wave."""
    delay_s = peaks.time_s[k] - peaks.time_s[beat]
    slope, pitch = peaks.slope[k] / peaks.slope[beat], peaks.pitch_hz[k] / peaks.pitch_hz[beat]
    if delay_s < 0.28:
        return slope < 0.5 or (slope < 0.85 and pitch < 0.75)
    gentle = slope < (0.75 if delay_s < 0.4 else 0.5) and pitch < 0.8
    if delay_s < 0.45 and gentle and _recurs(k, beat, peaks):
        return True
    if delay_s < T_WAVE_S:
        return slope < 0.33
    return delay_s < 0.52 and slope < 0.35 and pitch < 0.6


@njit(cache=True)
def _recurs(k: int, beat: int, peaks: Peaks) -> bool:
    """Whether a like wave follows nearly every steep peak nearby, as no ectopic beat would."""
    delay_s = peaks.time_s[k] - peaks.time_s[beat]
    steep = followed = 0
    for j in range(max(beat - 12, 0), min(beat + 13, len(peaks.slope) - 1)):
        if j != beat and peaks.slope[j] > (peaks.slope[beat] + peaks.slope[k]) / 2:
            steep += 1
            as_late = abs(peaks.time_s[j + 1] - peaks.time_s[j] - delay_s) < 0.05
            followed += as_late and 0.6 < peaks.slope[j + 1] / peaks.slope[k] < 1.6
    return followed >= 0.6 * steep


@njit(cache=True)
def _is_p_wave(k: int, beat: int, peaks: Peaks) -> bool:
    return peaks.time_s[beat] - peaks.time_s[k] < 0.3 and peaks.slope[k] < 0.5 * peaks.slope[beat]


@njit(cache=True)
def _search_back(chosen: Bools, peaks: Peaks, waves: Floats) -> None:
    """Where a beat is overdue, take the steepest peak that passes a lower threshold."""
    beats = np.flatnonzero(chosen)
    usual_s = running_quantile(np.diff(peaks.time_s[beats]), 4, 0.5)
    for n in range(len(beats) - 1):
        before, after = beats[n], beats[n + 1]
        while before < beats[n + 1]:
            missed = _missed_beat(before, after, usual_s[n], peaks, waves)
            if missed >= 0:
                chosen[missed], after = True, missed
                continue
            before, after = after, after + 1
            while after < beats[n + 1] and not chosen[after]:
                after += 1


@njit(cache=True)
def _missed_beat(before: int, after: int, usual_s: float, peaks: Peaks, waves: Floats) -> int:
    """The best peak between two beats that are too far apart, or -1."""
    times_s, slopes = peaks.time_s, peaks.slope
    best, smaller = -1, min(slopes[before], slopes[after])
    if times_s[after] - times_s[before] < OVERDUE * usual_s:
        return best
    for k in range(before + 1, after):
        # A blocked P wave comes just when a beat is due, so a low peak must also be sharp.
        sharp = peaks.pitch_hz[k] > min(SHARP_HZ, 0.9 * peaks.pitch_hz[before])
        share = SMALL_SHARE if sharp and peaks.contrast[k] > 2.5 else THRESHOLD
        if sharp and max((waves[k] * waves[before]).sum(), (waves[k] * waves[after]).sum()) > 0.9:
            share = SHRUNKEN_SHARE
        room_s = min(times_s[k] - times_s[before], times_s[after] - times_s[k])
        fits = room_s > min(0.6 * usual_s, T_WAVE_S) and slopes[k] > share * smaller
        if not fits or (share > SHRUNKEN_SHARE and _is_t_wave(k, before, peaks)):
            continue
        if best < 0 or slopes[k] > slopes[best]:
            best = k
    return best


@njit(cache=True)
def _intruders(complexes: Peaks, waves: Floats) -> Bools:
    """Artefacts: peaks that the rhythm has no need of, and that look like no beat nearby."""
    times_s, n = complexes.time_s, len(waves)
    dropped = np.zeros(n, np.bool_)
    intervals_s = np.diff(times_s)
    usual_s = running_quantile(intervals_s, 10, 0.6)
    # An irregular rhythm says little about where a beat belongs, so the shape must say more.
    regular = running_quantile(np.abs(intervals_s / usual_s - 1), 30, 0.5) < 0.1
    alike = np.ones(n)
    for k in range(1, n - 1):
        if times_s[k + 1] - times_s[k - 1] < INTRUDED * usual_s[k]:
            alike[k] = likeness(waves, k, 40)
    for k in np.argsort(alike):
        if alike[k] > 0.95:
            break
        before, after = k - 1, k + 1
        while dropped[before]:
            before -= 1
        while dropped[after]:
            after += 1
        unneeded = times_s[after] - times_s[before] < INTRUDED * usual_s[k]
        dropped[k] = unneeded and (regular[k] or alike[k] < 0.85)
    return dropped
