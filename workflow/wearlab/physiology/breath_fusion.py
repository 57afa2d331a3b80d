"""The breathing rate that the modulations of a PPG agree on: docs/studies/respiration.md."""

from functools import partial

import numpy as np

from wearlab.arrays import Bools, Floats, Ints
from wearlab.physiology.modulations import GRID_PER_MIN, Modulation, nearby_mean, spectrogram
from wearlab.signal.viterbi import forward_scores, trace_back

CONTEXT_S = 120.0
LASTING_S = 240.0
# Powers of frequency. Whitening by more than 1/f would rank a slow breath's harmonics above it,
# but a drifting sensor falls as 1/f², and must not pass for breathing.
TRACKING_SLOPE, DRIFT_SLOPE = -1.0, -2.0
_BINS = np.arange(len(GRID_PER_MIN))
_MAYER_BAND = GRID_PER_MIN < 9.5
_DOUBLE = np.searchsorted(GRID_PER_MIN, 2 * GRID_PER_MIN).clip(max=_BINS[-1])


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
    faster = _track(evidence - 100 * _MAYER_BAND, usable, step_s)
    rival = _stands_out(above_drift, faster, usable, window_s, step_s)
    mayer = rival & _unrelated(path, faster, usable, round(LASTING_S / step_s))
    path = _track(evidence - 100 * _MAYER_BAND * mayer[:, None], usable, step_s)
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
    band = (np.maximum(heart_bpm[:, None] / 2, 15) >= GRID_PER_MIN) * 1.0
    weights = band
    for _ in range(6):
        mean_x, mean_y = (np.average(v, 1, weights, keepdims=True) for v in (x, y))
        spread, shared = (
            (weights * (x - mean_x) * v).sum(axis=1, keepdims=True) for v in (x - mean_x, y)
        )
        line = mean_y + np.clip(shared / np.maximum(spread, 1e-12), steepest, 0) * (x - mean_x)
        weights = band / (1 + (np.maximum(y - line, 0) / 0.7) ** 2)
    # A window that motion has raised as a whole is judged against its own level.
    contrast = power / np.exp(line)
    contrast /= np.maximum(np.median(contrast, axis=1, keepdims=True), 1)
    return contrast * (0.75 * heart_bpm[:, None] > GRID_PER_MIN)


def _peakedness(contrast: Floats, usable: Bools, context: int) -> Floats:
    """Weights (modulations, windows, 1) by the height of each one's lasting peak."""
    peaks = np.array([nearby_mean(rows, usable, context).max(axis=1) for rows in contrast])
    weights = np.log1p(peaks) + 1e-9
    return (weights / weights.sum(axis=0))[..., None]


def _with_harmonics(evidence: Floats) -> Floats:
    """A breath is no sine: a peak gains from one at twice its rate, up to its own height."""
    clear = np.maximum(evidence - 1, 0)
    return evidence + 0.4 * np.minimum(clear, clear[:, _DOUBLE] * (_BINS[-1] > _DOUBLE))


def _prior(heart_bpm: Floats) -> Floats:
    """Against the band of Mayer waves, very fast breathing, and mirror images."""
    slow = np.interp(GRID_PER_MIN, [4, 7, 10], [0.7, 0.5, 0])
    fast = np.interp(GRID_PER_MIN, [28, 60], [0, 1])
    mirrored = np.clip((GRID_PER_MIN - heart_bpm[:, None] / 2 + 2) / 4, 0, 1)
    return -(slow + fast + 0.35 * mirrored)


def _track(evidence: Floats, usable: Bools, step_s: float) -> Ints:
    """The best path of a rate that mostly drifts and now and then jumps."""
    change = GRID_PER_MIN[:, None] - GRID_PER_MIN
    steps = np.maximum(-(change**2) / (0.6 * step_s), -9 - abs(change) / 4)
    resumes = steps / 4
    scores = forward_scores(evidence * min(step_s, 16) / 2, usable, steps, resumes)
    return trace_back(scores, usable, steps, resumes)


def _unrelated(path: Ints, faster: Ints, usable: Bools, context: int) -> Bools:
    """Where a faster rhythm is neither the skirt nor a harmonic of a slow one on the path.

    Breathing cannot explain both, so the slow one is a Mayer wave, however much stronger it is.
    """
    slow, fast = GRID_PER_MIN[path], GRID_PER_MIN[faster]
    related = (fast < slow + 4) | (abs(fast - 2 * slow) < 1.5) | (abs(fast - 3 * slow) < 1.0)
    contested = usable & _MAYER_BAND[path]
    return (nearby_mean(1.0 * ~related, contested, context) > 0.55) & usable


def _centre(shares: Floats, path: Ints, window_s: float) -> tuple[Floats, Floats]:
    """The centroid about the path, as uneven breaths spread their power, and its share of all."""
    per_min = GRID_PER_MIN[path]
    reach = np.maximum(120 / window_s, 0.15 * per_min)
    near = shares * (
        abs(GRID_PER_MIN - per_min[:, None]) <= np.minimum(reach, per_min / 3)[:, None]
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
    looks = 1 + np.maximum(count - 1, 0) * min(step_s / window_s, 1)
    return height > 1.6 + 5 / looks + 12 / looks**2
