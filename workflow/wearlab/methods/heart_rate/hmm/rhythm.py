"""The rhythm of a PPG's upstrokes: how alike they are, how regular, and what lies between them."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import grey_opening

from wearlab.arrays import Bools, Floats, Ints
from wearlab.methods.heart_rate.hmm.slopes import RATE_HZ, SAMPLES, TINY, Context, Slopes

# Set by hand on made-up pulses, with the public sets in view: docs/methods/declined-windows.md.
_WIDEST = 15  # samples; a broader rise in the slope is the baseline's
_EDGE = 4
_FAINT = 0.3  # the least height of an upstroke, as a share of the frame's second highest
_PLAIN = 0.5  # the least of one that is counted as a beat
_STRONG = 0.7  # the least of one that is unlikely to be a dicrotic wave
_SHAPE = np.arange(-6, 7)
_CYCLE = np.arange(0, 36)
_EARLY_FROM_S = 0.37  # an early beat's rise is sought from here, after a dicrotic wave
_EARLY_UNTIL = 0.46  # and until this share of the cycle
_FALL_FROM_S = 0.53  # its fall is sought from here
_FALL_UNTIL = 0.55  # and until this share of the cycle
_SLIGHT_FALL = 0.04  # a fall counts only by what it has beyond this
_MOST_SURPRISE = 0.15  # so that one missed beat is no irregular rhythm
# Intervals that swing with breathing obey x[n - 1] + x[n + 1] = c * x[n], where c is twice the
# cosine of the breath's phase step. These are for 3.5, 4, 6 and very many beats to a breath.
_SWINGS = np.array([-0.5, 0.2, 1.0, 2.0])
_BRIEF_WEIGHT = 0.8  # of 12 s against 24 s: an onset must not wait for the longer
_OVERLAP = 4  # frames that hold each beat


@dataclass(frozen=True)
class _Upstrokes:
    frame: Ints
    sample: Ints
    time_s: Floats
    height: Floats

    def where(self, kept: Bools) -> "_Upstrokes":
        return _Upstrokes(self.frame[kept], self.sample[kept], self.time_s[kept], self.height[kept])

    def intervals_s(self) -> Floats:
        """Return each upstroke's time since the one before, or NaN for a frame's first."""
        first = np.diff(self.frame, prepend=-1) > 0
        return np.where(first, np.nan, np.diff(self.time_s, prepend=0))

    def totals(self, values: Floats, frames: int) -> Floats:
        """Return the sum of ``values`` (upstrokes, ...) in each frame."""
        total = np.zeros((len(values) + 1, *values.shape[1:]))
        np.cumsum(values, axis=0, out=total[1:])
        return np.diff(total[np.searchsorted(self.frame, np.arange(frames + 1))], axis=0)


@dataclass(frozen=True)
class Rhythm:
    """One value for each frame."""

    alike: Floats  # the upstrokes' correlation with their mean
    unsteady: Floats  # the SD of their log height from frame to frame
    bpm: Floats  # by their count
    slow_share: Floats  # of the intervals, too long for the lowest rate
    irregular: Floats  # the share of an interval that no swing with breathing explains
    early: Floats  # the height of a lesser beat early in each cycle, beyond its own noise

    @classmethod
    def of(cls, clearest: Slopes, bpm: Floats, lowest_bpm: float, context: Context) -> "Rhythm":
        slopes = clearest.values
        found, usual = _upstrokes(slopes)
        plain, count = found.where(found.height > _PLAIN), len(slopes)
        rr_s, level = plain.intervals_s(), np.log(usual) + np.log(clearest.size + TINY)
        tallies = np.c_[rr_s > 0, np.nan_to_num(rr_s), rr_s > 60 / lowest_bpm]
        intervals, total_s, slow = context.sum(plain.totals(tallies, count), 3).T
        # A regular pulse is so at one of these heights, whatever its dicrotic wave or its noise.
        choices = found, plain, found.where(found.height > _STRONG)
        leading = plain.where(~(rr_s * bpm[plain.frame] / 60 < _EARLY_UNTIL))
        return cls(
            alike=context.mean(_likeness(slopes, plain), 3),
            unsteady=np.sqrt(abs(context.mean(level**2, 3) - context.mean(level, 3) ** 2)),
            bpm=60 * intervals / (total_s + TINY),
            slow_share=slow / np.maximum(intervals, 1),
            irregular=np.min([_irregularity(each, context) for each in choices], axis=0),
            early=_early_beat(slopes / usual[:, None], leading, bpm, context),
        )


def _prominence(slopes: Floats) -> Floats:
    """Return the height of each peak above its surroundings, and 0 between peaks."""
    peaks = np.zeros(slopes.shape, bool)
    peaks[:, 1:-1] = (slopes[:, 1:-1] > slopes[:, :-2]) & (slopes[:, 1:-1] >= slopes[:, 2:])
    return peaks * (slopes - grey_opening(slopes, size=(1, _WIDEST)))


def _upstrokes(slopes: Floats) -> tuple[_Upstrokes, Floats]:
    heights = _prominence(slopes)
    heights[:, :_EDGE] = heights[:, -_EDGE:] = 0
    usual = np.maximum(np.sort(heights)[:, -2], 1e-3 * np.abs(slopes).max(axis=1)) + TINY
    frame, sample = np.nonzero(heights > _FAINT * usual[:, None])
    before, top, after = (slopes[frame, sample + shift] for shift in (-1, 0, 1))
    time_s = (sample + (before - after) / (2 * (before - top + (after - top)))) / RATE_HZ
    return _Upstrokes(frame, sample, time_s, heights[frame, sample] / usual[frame]), usual


def _around(slopes: Floats, beats: _Upstrokes, offsets: Ints) -> Floats:
    return slopes[beats.frame[:, None], (beats.sample[:, None] + offsets).clip(0, SAMPLES - 1)]


def _likeness(slopes: Floats, beats: _Upstrokes) -> Floats:
    shapes = _around(slopes, beats, _SHAPE)
    shapes -= shapes.mean(axis=1, keepdims=True)
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True) + TINY
    counts = np.bincount(beats.frame, minlength=len(slopes))
    return np.linalg.norm(beats.totals(shapes, len(slopes)), axis=1) / np.maximum(counts, 1)


def _irregularity(beats: _Upstrokes, context: Context) -> Floats:
    rr_s, frames = beats.intervals_s(), len(context.frames)
    count, total_s = beats.totals(np.c_[rr_s > 0, np.nan_to_num(rr_s)], frames).T
    swing = np.r_[np.nan, rr_s * (count / (total_s + TINY))[beats.frame] - 1, np.nan][:, None]
    surprise = abs(swing[:-2] + swing[2:] - _SWINGS * swing[1:-1]) / np.sqrt(2 + _SWINGS**2)
    tallies = np.c_[surprise[:, 0] >= 0, np.nan_to_num(np.minimum(surprise, _MOST_SURPRISE))]
    totals = beats.totals(tallies, frames)
    pooled = np.stack([context.sum(totals, 4), context.sum(totals, 1)])
    least = pooled[..., 1:].min(axis=2) / np.maximum(pooled[..., 0], 1)
    lasting, brief = np.where(pooled[..., 0] > 1, least, _MOST_SURPRISE)
    return np.maximum(lasting, _BRIEF_WEIGHT * brief)


def _early_beat(slopes: Floats, leading: _Upstrokes, bpm: Floats, context: Context) -> Floats:
    """Return the height of an early beat in the mean cycle, less three standard errors.

    A dicrotic wave's fall can hide the early beat's rise, but not the fall that follows it.
    """
    whole = leading.where(leading.sample + _CYCLE[-1] < SAMPLES)
    cycles, frames = _around(slopes, whole, _CYCLE), len(slopes)
    cycles -= cycles[:, _CYCLE >= _EARLY_FROM_S * RATE_HZ].mean(axis=1, keepdims=True)
    count = np.maximum(context.sum(whole.totals(np.ones(len(cycles)), frames), 5), 1)[:, None]
    mean, square = (context.sum(whole.totals(v, frames), 5) / count for v in (cycles, cycles**2))
    repeated = np.minimum(context.sum(np.ones(frames), 5), _OVERLAP)[:, None]
    error = np.sqrt(abs(square - mean**2) * repeated / count)
    delay_s = _CYCLE / RATE_HZ
    phase = delay_s * bpm[:, None] / 60
    rises = _prominence(mean) * ((delay_s >= _EARLY_FROM_S) & (phase <= _EARLY_UNTIL))
    falls = _prominence(-mean) * ((delay_s >= _FALL_FROM_S) & (phase <= _FALL_UNTIL))
    return (np.maximum(rises, falls - _SLIGHT_FALL) - 3 * error).max(axis=1)
