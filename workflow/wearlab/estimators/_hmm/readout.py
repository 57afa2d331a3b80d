"""From the chain's track to the rate, and to the probability that it is within 5 bpm."""

import numpy as np

from wearlab.arrays import Bools, Floats
from wearlab.estimators._hmm.candidates import RATES_BPM
from wearlab.estimators._hmm.planes import NAMES, Planes

_NEAR = np.arange(-7, 8)
_PEAKS = [
    ("raw", 1),
    ("slow", 1),
    ("quick", 1),
    ("level", 1),
    ("level", 2),
    ("calm", 1),
    ("calm", 2),
]


def peaks(planes: Planes) -> Floats:
    """The few spectra that the readout looks at again, (frames, _PEAKS, rates)."""
    return np.stack([planes.spectra[:, NAMES.index(n), RATES_BPM * k] for n, k in _PEAKS], axis=1)


def describe_track(
    bpm: Floats,
    belief: Floats,
    scores: Floats,
    spectra: Floats,
    states: Floats,
    usable: Bools,
    causal: bool,
) -> Floats:
    """(frames, features): where the peaks near the track lie, now and just before and after."""
    frames = np.arange(len(bpm))[:, None]
    near = (np.rint(bpm).astype(int)[:, None] - RATES_BPM[0] + _NEAR).clip(0, len(RATES_BPM) - 1)
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    odds /= odds.sum(axis=1, keepdims=True)
    curves = [odds[frames, near], *(spectra[frames, k, near] for k in range(len(_PEAKS)))]
    heights = np.column_stack([curves[0].sum(axis=1), *(c.max(axis=1) for c in curves[1:])])
    weights = [
        (c / (c.max(axis=1, keepdims=True) + 1e-30)) ** p + 1e-30
        for c, p in zip(curves, [1] + [16] * len(_PEAKS), strict=True)
    ]
    centres = np.column_stack([(w * RATES_BPM[near]).sum(axis=1) / w.sum(axis=1) for w in weights])
    places = np.column_stack([bpm, centres])

    def at(later: int, values: Floats) -> Floats:
        rows = (frames[:, 0] + (min(later, 0) if causal else later)).clip(0, len(bpm) - 1)
        return values[np.where(usable[rows], rows, frames[:, 0])]

    away = np.abs(RATES_BPM - bpm[:, None])
    parts = [(at(later, places) - bpm[:, None]).clip(-12, 12) for later in range(-2, 3)]
    parts += [(at(later, places)[:, :2] - bpm[:, None]).clip(-15, 15) for later in (-4, -3, 3, 4)]
    # Where the pulse is lost, exertion still says which way the rate has gone.
    parts += [at(later, states)[:, :1] - states[:, 1:2] for later in (-14, -9, -5, -2, 3)]
    parts += [at(later, heights)[:, :3] for later in (-1, 1)]
    parts += [np.mean([at(later, heights) for later in range(-12, 13, 2)], axis=0), heights, states]
    parts += [
        np.log((belief * (away > limit)).sum(axis=1) + 1e-5)[:, None] / 5 for limit in (2, 5, 15)
    ]
    return np.column_stack([*parts, bpm / 100]).astype(np.float32)
