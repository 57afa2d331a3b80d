"""From the chain's track to the rate, and to the probability that it is within 5 bpm."""

import numpy as np

from wearlab.arrays import Floats
from wearlab.methods.heart_rate.hmm.candidates import RATES_BPM
from wearlab.methods.heart_rate.hmm.evidence import PEAKS, Evidence
from wearlab.methods.heart_rate.hmm.frames import RATE_HZ, SAMPLES
from wearlab.methods.heart_rate.hmm.wearer import Wearer
from wearlab.signal.windows import batches

# Set by hand with errors on the scored real sets in view: docs/methods/spectral-hmm.md.
# So were the frames that `describe_track` reads.
_NEAR = np.arange(-7, 8)
# Four overlapping pieces of a frame, and the time from the middle of each to that of the next.
_TIME_S = (np.arange(SAMPLES) + 0.5) / RATE_HZ
_PIECES = np.cos(np.pi / 4 * (_TIME_S[:, None] - [1, 3, 5, 7]).clip(-2, 2)) ** 2
_PIECES /= _PIECES.sum(axis=0)
_APART_S = np.diff(_TIME_S @ _PIECES)
_PEAK_POWER = 16  # sharpens a spectrum, so that its centroid is its peak
_NEAR_BPM = 12  # differences from the track are clipped here, within two frames
_FAR_BPM = 15  # and here, three or four frames away


def describe_track(bpm: Floats, belief: Floats, evidence: Evidence, wearer: Wearer) -> Floats:
    """Return (frames, features) that say where the peaks near the track lie.

    They cover each frame and those just before and after it.
    """
    odds, spectra, states = evidence.odds, evidence.spectra, evidence.states
    usable, causal = evidence.usable, evidence.causal
    frames = np.arange(len(bpm))[:, None]
    near = (np.rint(bpm).astype(int)[:, None] - RATES_BPM[0] + _NEAR).clip(0, len(RATES_BPM) - 1)
    curves = [odds[frames, near], *(spectra[frames, k, near] for k in range(len(PEAKS)))]
    heights = np.column_stack([curves[0].sum(axis=1), *(c.max(axis=1) for c in curves[1:])])
    weights = [
        (c / (c.max(axis=1, keepdims=True) + 1e-30)) ** p + 1e-30
        for c, p in zip(curves, [1] + [_PEAK_POWER] * len(PEAKS), strict=True)
    ]
    centres = np.column_stack([(w * RATES_BPM[near]).sum(axis=1) / w.sum(axis=1) for w in weights])
    places = np.column_stack([bpm, centres])

    def at(later: int, values: Floats) -> Floats:
        rows = (frames[:, 0] + (min(later, 0) if causal else later)).clip(0, len(bpm) - 1)
        return values[np.where(usable[rows], rows, frames[:, 0])]

    away = np.abs(RATES_BPM - bpm[:, None])
    parts = [
        (at(later, places) - bpm[:, None]).clip(-_NEAR_BPM, _NEAR_BPM) for later in range(-2, 3)
    ]
    parts += [
        (at(later, places)[:, :2] - bpm[:, None]).clip(-_FAR_BPM, _FAR_BPM)
        for later in (-4, -3, 3, 4)
    ]
    # Where the pulse is lost, exertion still says which way the rate has gone.
    parts += [at(later, states)[:, :1] - states[:, 1:2] for later in (-14, -9, -5, -2, 3)]
    phase_bpm, steadiness = _phase_rates(evidence.waves, bpm)
    parts += [
        (at(later, phase_bpm) - bpm[:, None]).clip(-_NEAR_BPM, _NEAR_BPM) for later in range(-2, 3)
    ]
    parts += [at(later, steadiness) for later in (-2, 0, 2)]
    parts += [at(later, heights)[:, :3] for later in (-1, 1)]
    parts += [np.mean([at(later, heights) for later in range(-12, 13, 2)], axis=0), heights, states]
    parts += [
        np.log((belief * (away > limit)).sum(axis=1) + 1e-5)[:, None] / 5 for limit in (2, 5, 15)
    ]
    on_track = frames[:, 0], near[:, len(_NEAR) // 2]
    parts += [
        np.tanh((wearer.expected_bpm - bpm) / 20),
        np.tanh((wearer.from_rest_bpm - bpm) / 40),
        np.tanh((evidence.heights[on_track] - wearer.pulse_height) / 2),
        evidence.plane("steady")[on_track],
        evidence.plane("usual_motion")[on_track],
        wearer.step_bpm / 2,
        wearer.sd_bpm / 15,
        wearer.clear / 6,
        np.sum(belief * away.clip(0, 2 * _FAR_BPM), axis=1) / 5,
    ]
    return np.column_stack([*parts, bpm / 100]).astype(np.float32)


def _phase_rates(waves: Floats, bpm: Floats) -> tuple[Floats, Floats]:
    """Return the rate from piece to piece of each frame, by the phase gained, and its strength.

    A spectrum's peak favours the middle of its frame, but a count of beats weighs it all alike.
    """
    gains = np.empty((len(bpm), waves.shape[1], len(_APART_S)), complex)
    for rows in batches(len(bpm), 512):
        turns = np.exp(-2j * np.pi * bpm[rows, None] / 60 * _TIME_S)
        pieces = waves[rows] @ (turns[:, None, :, None] * _PIECES)
        gains[rows] = np.sum(pieces[..., 1:] * pieces[..., :-1].conj(), axis=2)
    rates = bpm[:, None, None] + 60 * np.angle(gains) / (2 * np.pi * _APART_S)
    return rates.reshape(len(bpm), -1), np.abs(gains).reshape(len(bpm), -1)
