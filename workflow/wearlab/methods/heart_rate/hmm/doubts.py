"""Signals on which a tracker is sure and wrong: docs/methods/declined-windows.md.

The rules describe the signal and are no diagnosis. They read the recording and the estimated rate,
and nothing of how that was found.
"""

import numpy as np
from numpy.typing import NDArray

from wearlab.arrays import Bools, Floats, Ints
from wearlab.methods.heart_rate.hmm.harmonics import Harmonics, excess_above
from wearlab.methods.heart_rate.hmm.rhythm import Rhythm
from wearlab.methods.heart_rate.hmm.slopes import FRAME_S, HOP_S, Context, Slopes, cosines
from wearlab.methods.heart_rate.hmm.swing import left_by_motion, shaking
from wearlab.methods.heart_rate.signals import Signals
from wearlab.signal.windows import batches, covered_s, window_starts

# From least to worst, with the highest quality that each leaves.
NONE, UNEVEN, NO_PULSE, TOO_SLOW, TOO_FAST = range(5)
_MOST_QUALITY = np.array([1.0, 0.65, 0.4, 0.0, 0.0])
_FASTEST_BPM = 230.0
_MARGIN = 16  # frames: as far as any measure looks

# Set by hand on made-up signals, with the public sets in view. Ratios of power are in bels.
_STILL_M_S2 = 0.15  # a frame with more RMS acceleration is judged as in motion
_LEAST_ACC_HZ = 8.0  # a slower accelerometer is ignored
_FAST_EXCESS = 0.8  # a peak above the range must exceed those within it by this
_MOST = 0.6  # the share of intervals that must be too long, for a pulse below the range
_NOTHING_LEFT = -1.55  # of the PPG's power once motion is removed; less is motion alone
_STANDS_OUT = 1.05  # unless the rate stands this far above its surroundings
_LITTLE_LEFT = -1.0  # a looser limit, which holds together with the next two
_RIPPLE = 0.45  # a rate that stands out less is a ripple in the noise
_NOT_MOTION = -0.2  # a rate that keeps more of its power was not removed with the motion
_ALIKE = 0.93  # upstrokes that correlate better than this are clear beats
_UNLIKE = 0.8  # and those that correlate worse are no beats
_STEADY = 0.2  # the most SD of the upstrokes' log height in a steady signal
_OWN_COMB = 0.9  # how far a pulse's first two harmonics stand out, in sum
_MOSTLY_SLOWER = 0.5  # the share of power below the rate that marks a slower wave
_REPEATS = 0.6  # the autocorrelation of a wave that repeats
_REPEATS_BETTER = 0.35  # by which a long lag must outdo the lag of one beat
_MISCOUNT = 0.2  # the share by which a count of upstrokes may differ from the rate
_FASTEST_BREATHS = 43.0  # per minute; a lower rate could be breathing
_SHARP = 0.3  # the share of power from the third harmonic up, in a steep upstroke
_EVEN = 0.045  # a rhythm with less irregularity is even
_UNEVEN = 0.065  # and one with more is uneven
_GROUPED = 1.5  # this many upstrokes to each estimated beat mean that beats come in groups
_ALIKE_BY_SLOWER_SHARE = (0.05, 0.15), (0.83, 0.97)  # artefacts are slow, and can look alike
_COMB_BY_LIKENESS = (0.95, 0.98), (1.2, 2.2)
_OCTAVE_BY_LIKENESS = (0.6, 0.75), (1.4, 0.7)
_SHARP_BY_LIKENESS = (0.88, 0.95), (_SHARP, 0.2)
_EARLY_BY_BPM = (48.0, 62.0), (0.015, 0.08)


def doubted(
    signals: Signals, bpm: Floats, quality: Floats, causal: bool
) -> tuple[Floats, Floats, NDArray[np.object_]]:
    """Return each window's rate and quality after the rules, and any reason to decline it."""
    starts_s = window_starts(covered_s(len(signals.ppg), signals.rate_hz), FRAME_S, HOP_S)
    # Frames and windows meet at their middles or, if causal, at their ends.
    share = 1.0 if causal else 0.5
    frames_s, windows_s = starts_s + share * FRAME_S, signals.starts_s + share * signals.window_s
    window = np.searchsorted(windows_s + (0 if causal else signals.step_s / 2), frames_s - 1e-6)
    window = window.clip(max=len(bpm) - 1)
    judged = np.flatnonzero((signals.usable & np.isfinite(bpm))[window])
    doubts = np.full(len(starts_s), NONE)
    for batch in batches(len(judged)):
        frames = judged[max(batch.start - _MARGIN, 0) : batch.stop + _MARGIN]
        found = _judge(signals, bpm[window[frames]], Context(frames, causal))
        doubts[judged[batch]] = found[np.searchsorted(frames, judged[batch])]

    frame = np.searchsorted(frames_s, windows_s + (1e-6 if causal else HOP_S / 2)) - 1
    doubt = np.where(np.isfinite(bpm), doubts[frame.clip(0)], NONE)
    low, high = signals.bpm_range
    reasons = np.full(len(doubt), "", dtype=object)
    reasons[doubt == TOO_SLOW] = f"pulse below {low:g} bpm"
    reasons[doubt == TOO_FAST] = f"pulse above {min(high, _FASTEST_BPM):g} bpm"
    return np.where(reasons == "", bpm, np.nan), np.minimum(quality, _MOST_QUALITY[doubt]), reasons


def _judge(signals: Signals, bpm: Floats, context: Context) -> Ints:
    starts_s, (low, high) = context.frames * HOP_S, signals.bpm_range
    ppg = cosines(signals.ppg, signals.rate_hz, starts_s)
    doubts, moving = np.full(len(bpm), NONE), np.zeros(len(bpm), bool)
    if signals.acc is not None and signals.acc_rate_hz >= _LEAST_ACC_HZ:
        acc = cosines(signals.acc, signals.acc_rate_hz, starts_s)
        moving = shaking(acc) > _STILL_M_S2
    # Fitting the movement is costly, so every other frame in motion takes the verdict before it.
    follows = moving & np.r_[False, moving[:-1]] & (context.frames % 2 == 1)
    if (rows := moving & ~follows).any():
        doubts[rows] = _in_motion(ppg[rows], acc[rows], bpm[rows], high, context.among(rows))
    if (rows := ~moving).any():
        doubts[rows] = _at_rest(ppg[rows], bpm[rows], low, high, context.among(rows))
    return doubts[np.arange(len(bpm)) - follows]


def _in_motion(ppg: Floats, acc: Floats, bpm: Floats, high: float, context: Context) -> Ints:
    only_motion = _only_motion(*left_by_motion(ppg, acc, bpm, context))
    too_fast = _too_fast(Slopes.of(ppg, context), high, context)
    return np.select([only_motion, too_fast], [NO_PULSE, TOO_FAST], NONE)


def _at_rest(ppg: Floats, bpm: Floats, low: float, high: float, context: Context) -> Ints:
    """Judge frames in which the wearer is still, or that have no acceleration."""
    slopes = Slopes.of(ppg, context)
    rhythm, wave = Rhythm.of(slopes, bpm, low, context), Harmonics.of(slopes, bpm, context)
    rules = {
        TOO_FAST: _too_fast(slopes, high, context),
        TOO_SLOW: _too_slow(rhythm),
        NO_PULSE: _slower_wave(wave, rhythm, bpm) | _no_upstrokes(wave, rhythm, bpm),
        UNEVEN: _irregular(wave, rhythm, bpm) | _early_beats(wave, rhythm, bpm),
    }
    return np.select(list(rules.values()), list(rules), NONE)


def _too_fast(slopes: Slopes, high: float, context: Context) -> Bools:
    return context.mean(excess_above(slopes, min(high, _FASTEST_BPM)), 1) > _FAST_EXCESS


def _too_slow(rhythm: Rhythm) -> Bools:
    return (rhythm.slow_share > _MOST) & (rhythm.alike > _ALIKE) & (rhythm.unsteady < _STEADY)


def _only_motion(left: Floats, stands_out: Floats, kept: Floats) -> Bools:
    """Tell where removing the motion leaves next to nothing, or only a ripple in the noise."""
    in_noise = (left < _LITTLE_LEFT) & (stands_out < _RIPPLE) & (kept > _NOT_MOTION)
    return in_noise | ((left < _NOTHING_LEFT) & (stands_out < _STANDS_OUT))


def _slower_wave(wave: Harmonics, rhythm: Rhythm, bpm: Floats) -> Bools:
    """Tell where the rate is a harmonic of breathing, a very slow pulse or a group of beats."""
    no_comb = wave.fundamental + wave.octave < _OWN_COMB
    no_comb &= wave.octave < np.interp(rhythm.alike, *_OCTAVE_BY_LIKENESS)
    periodic = wave.repeats_slowly > np.maximum(_REPEATS, wave.repeats + _REPEATS_BETTER)
    beatless = (wave.slower_share > _MOSTLY_SLOWER) & (rhythm.alike < _UNLIKE)
    even = rhythm.irregular < _EVEN
    counted = even & (abs(rhythm.bpm / bpm - 1) < _MISCOUNT)
    too_few = even & (rhythm.bpm / bpm < 1 - _MISCOUNT) & (wave.repeats < _REPEATS)
    return (no_comb & (periodic | beatless) & ~counted) | (too_few & periodic)


def _no_upstrokes(wave: Harmonics, rhythm: Rhythm, bpm: Floats) -> Bools:
    """Tell where a rate that breathing can reach lacks a pulse's steep upstrokes."""
    smooth = wave.sharp_share < np.interp(rhythm.alike, *_SHARP_BY_LIKENESS)
    return (bpm < _FASTEST_BREATHS) & (smooth | (rhythm.alike < _UNLIKE))


def _irregular(wave: Harmonics, rhythm: Rhythm, bpm: Floats) -> Bools:
    """Tell where clear beats come at uneven intervals.

    A steady pulse keeps its comb of harmonics even under noise.
    """
    clear = rhythm.alike > np.interp(wave.slower_share, *_ALIKE_BY_SLOWER_SHARE)
    smeared = wave.fundamental + wave.octave < np.interp(rhythm.alike, *_COMB_BY_LIKENESS)
    uneven = smeared & (rhythm.irregular > _UNEVEN)
    grouped = (rhythm.irregular > _EVEN) & (rhythm.bpm > _GROUPED * bpm) & (rhythm.alike > _ALIKE)
    return clear & (rhythm.unsteady < _STEADY) & (uneven | grouped)


def _early_beats(wave: Harmonics, rhythm: Rhythm, bpm: Floats) -> Bools:
    """Tell where beats come in pairs, each of which would be counted as one."""
    steep = wave.sharp_share > _SHARP
    return steep & (rhythm.early > np.interp(bpm, *_EARLY_BY_BPM, right=np.inf))
