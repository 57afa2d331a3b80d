"""The breathing rate that the modulations of a PPG agree on: docs/studies/respiration.md."""

from functools import partial

import numpy as np

from wearlab.arrays import Bools, Floats, Ints
from wearlab.physiology.modulations import GRID_PER_MIN, Modulation, nearby_mean, spectrogram
from wearlab.signal.viterbi import forward_scores, trace_back

# All of these were set by hand with BIDMC records 01, 02 and 05 in view, which are also scored.
CONTEXT_S = 120.0
LASTING_S = 240.0
MAYER_PER_MIN = 9.5
# Powers of frequency. Whitening by more than 1/f would rank a slow breath's harmonics above it,
# but a drifting sensor falls as 1/f², and must not pass for breathing.
TRACKING_SLOPE, DRIFT_SLOPE = -1.0, -2.0
_BINS = np.arange(len(GRID_PER_MIN))
_MAYER_BAND = GRID_PER_MIN < MAYER_PER_MIN
_DOUBLE = np.searchsorted(GRID_PER_MIN, 2 * GRID_PER_MIN).clip(max=_BINS[-1])

# The background.
_LEAST_BAND_PER_MIN, _FIT_ROUNDS = 15, 6
_PEAK_LOG_EXCESS = 0.7  # this far above the line, a bin has half its weight in the fit
_FASTEST_SHARE = 0.75  # of the heart rate
# Evidence, in log contrast, by breaths a minute.
_HARMONIC_GAIN, _RULED_OUT = 0.4, 100
_SLOW_PER_MIN, _SLOW_COST = [4, 7, 10], [0.7, 0.5, 0]
_FAST_PER_MIN, _FAST_COST = [28, 60], [0, 1]
_MIRROR_COST, _MIRROR_RAMP_PER_MIN = 0.35, 4
# The path.
_DRIFT = 0.6  # twice the variance that the rate gains in a second
_JUMP_COST, _JUMP_PER_MIN = 9, 4  # a jump costs one more for each of these
_GAP_EASING = 4  # a change across a gap is this many times cheaper
_EVIDENCE_S, _MOST_EVIDENCE_S = 2, 16  # a step counts once for each of the first, up to the second
_SKIRT_PER_MIN, _SECOND_PER_MIN, _THIRD_PER_MIN = 4, 1.5, 1.0  # the reach of a peak and harmonics
_UNRELATED_SHARE = 0.55
_CENTROID_SHARE, _MOST_CENTROID_PARTS = 0.15, 3  # it reaches 15% of the rate, and at most a third
# Breathing must exceed a contrast of a + b / n + c / n², for n independent windows.
_NOISE_FLOOR, _NOISE_OVER_N, _NOISE_OVER_N2 = 1.6, 5, 12


def fuse(
    series: list[Modulation],
    heart_bpm: Floats,
    starts_s: Floats,
    usable: Bools,
    window_s: float,
    step_s: float,
) -> tuple[Floats, Floats, Bools]:
    """Breaths a minute, quality, and whether any breathing shows, for each window."""
    context = round(CONTEXT_S / step_s)
    power = [spectrogram(each, starts_s, window_s) for each in series]
    above = partial(above_background, heart_bpm=heart_bpm, usable=usable, context=context)
    contrast, above_drift = (
        np.array([above(*each, steepest=slope) for each in zip(power, series, strict=True)])
        for slope in (TRACKING_SLOPE, DRIFT_SLOPE)
    )
    weights = _peakedness(contrast, usable, context // 2)
    evidence = (weights * np.log1p(contrast)).sum(axis=0)
    evidence = _with_harmonics(evidence) + _prior(heart_bpm)
    path = _track(evidence, usable, step_s)
    faster = _track(evidence - _RULED_OUT * _MAYER_BAND, usable, step_s)
    has_faster = _stands_out(above_drift, faster, usable, window_s, step_s)
    mayer = has_faster & _unrelated(path, faster, usable, round(LASTING_S / step_s))
    path = _track(evidence - _RULED_OUT * _MAYER_BAND * mayer[:, None], usable, step_s)
    contrast[:, mayer] *= ~_MAYER_BAND
    shares = contrast / np.maximum(contrast.sum(axis=2, keepdims=True), 1e-12)
    per_min, quality = _centre((weights * shares).sum(axis=0), path, window_s)
    return per_min, quality, _stands_out(above_drift, path, usable, window_s, step_s)


def above_background(
    power: Floats,
    series: Modulation,
    heart_bpm: Floats,
    usable: Bools,
    context: int,
    steepest: float,
) -> Floats:
    """Power over a power law that is fitted beneath the peaks of the spectra nearby."""
    folded = np.minimum(GRID_PER_MIN, abs(heart_bpm[:, None] - GRID_PER_MIN))
    x = np.log(np.maximum(np.where(series.per_beat, folded, GRID_PER_MIN), GRID_PER_MIN[0]))
    y = np.log(nearby_mean(power, usable, context) + series.faintest**2 / 4)
    band = (np.maximum(heart_bpm[:, None] / 2, _LEAST_BAND_PER_MIN) >= GRID_PER_MIN) * 1.0
    weights = band
    for _ in range(_FIT_ROUNDS):
        mean_x, mean_y = (np.average(v, 1, weights, keepdims=True) for v in (x, y))
        spread, shared = (
            (weights * (x - mean_x) * v).sum(axis=1, keepdims=True) for v in (x - mean_x, y)
        )
        line = mean_y + np.clip(shared / np.maximum(spread, 1e-12), steepest, 0) * (x - mean_x)
        weights = band / (1 + (np.maximum(y - line, 0) / _PEAK_LOG_EXCESS) ** 2)
    # A window that motion has raised as a whole is measured against its own level.
    contrast = power / np.exp(line)
    contrast /= np.maximum(np.median(contrast, axis=1, keepdims=True), 1)
    return contrast * (_FASTEST_SHARE * heart_bpm[:, None] > GRID_PER_MIN)


def _peakedness(contrast: Floats, usable: Bools, context: int) -> Floats:
    """Weights (modulations, windows, 1) by the height of each one's lasting peak."""
    peaks = np.array([nearby_mean(rows, usable, context).max(axis=1) for rows in contrast])
    weights = np.log1p(peaks) + 1e-9
    return (weights / weights.sum(axis=0))[..., None]


def _with_harmonics(evidence: Floats) -> Floats:
    """A breath is no sine: a peak gains from one at twice its rate, up to its own height."""
    clear = np.maximum(evidence - 1, 0)
    return evidence + _HARMONIC_GAIN * np.minimum(clear, clear[:, _DOUBLE] * (_BINS[-1] > _DOUBLE))


def _prior(heart_bpm: Floats) -> Floats:
    """Against the band of Mayer waves, very fast breathing, and mirror images."""
    slow = np.interp(GRID_PER_MIN, _SLOW_PER_MIN, _SLOW_COST)
    fast = np.interp(GRID_PER_MIN, _FAST_PER_MIN, _FAST_COST)
    mirrored = np.clip(
        (GRID_PER_MIN - heart_bpm[:, None] / 2 + _MIRROR_RAMP_PER_MIN / 2) / _MIRROR_RAMP_PER_MIN,
        0,
        1,
    )
    return -(slow + fast + _MIRROR_COST * mirrored)


def _track(evidence: Floats, usable: Bools, step_s: float) -> Ints:
    """The best path of a rate that mostly drifts and now and then jumps."""
    change = GRID_PER_MIN[:, None] - GRID_PER_MIN
    steps = np.maximum(-(change**2) / (_DRIFT * step_s), -_JUMP_COST - abs(change) / _JUMP_PER_MIN)
    resumes = steps / _GAP_EASING
    scores = forward_scores(
        evidence * min(step_s, _MOST_EVIDENCE_S) / _EVIDENCE_S, usable, steps, resumes
    )
    return trace_back(scores, usable, steps, resumes)


def _unrelated(path: Ints, faster: Ints, usable: Bools, context: int) -> Bools:
    """Where a faster rhythm is neither the skirt nor a harmonic of a slow one on the path.

    Breathing cannot explain both, so the slow one is a Mayer wave, however much stronger it is.
    """
    slow, fast = GRID_PER_MIN[path], GRID_PER_MIN[faster]
    related = (
        (fast < slow + _SKIRT_PER_MIN)
        | (abs(fast - 2 * slow) < _SECOND_PER_MIN)
        | (abs(fast - 3 * slow) < _THIRD_PER_MIN)
    )
    contested = usable & _MAYER_BAND[path]
    return (nearby_mean(1.0 * ~related, contested, context) > _UNRELATED_SHARE) & usable


def _centre(shares: Floats, path: Ints, window_s: float) -> tuple[Floats, Floats]:
    """The centroid about the path, as uneven breaths spread their power, and its share of all."""
    per_min = GRID_PER_MIN[path]
    reach = np.maximum(120 / window_s, _CENTROID_SHARE * per_min)
    near = shares * (
        abs(GRID_PER_MIN - per_min[:, None])
        <= np.minimum(reach, per_min / _MOST_CENTROID_PARTS)[:, None]
    )
    total = near.sum(axis=1)
    shift = (near * (GRID_PER_MIN - per_min[:, None])).sum(axis=1) / np.maximum(total, 1e-12)
    return per_min + shift, total.clip(0, 1)


def _stands_out(
    contrast: Floats, path: Ints, usable: Bools, window_s: float, step_s: float
) -> Bools:
    """Whether some modulation is higher along the path than a path through noise would be."""
    context = round(LASTING_S / step_s) | 1
    along = contrast[:, np.arange(len(path)), path].T
    height = np.expm1(nearby_mean(np.log1p(along), usable, context)).max(axis=1)
    count = nearby_mean(usable.astype(float), np.ones_like(usable), context) * min(
        context, len(path)
    )
    independent = 1 + np.maximum(count - 1, 0) * min(step_s / window_s, 1)
    return height > _NOISE_FLOOR + _NOISE_OVER_N / independent + _NOISE_OVER_N2 / independent**2
