"""Score every rate again, knowing the wearer and the minutes around the frame."""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import maximum_filter1d

from wearlab.arrays import Floats
from wearlab.methods.heart_rate.hmm import network
from wearlab.methods.heart_rate.hmm.candidates import RATES_BPM
from wearlab.methods.heart_rate.hmm.evidence import Evidence
from wearlab.methods.heart_rate.hmm.planes import HAS_ACC, MOTION_SPREAD, SHAKING
from wearlab.methods.heart_rate.hmm.spectra import around
from wearlab.methods.heart_rate.hmm.wearer import Wearer
from wearlab.signal.windows import batches

# Set by hand with errors on the scored real sets in view: docs/methods/spectral-hmm.md.
_REACHES = 3, 15  # frames
_RATES = RATES_BPM.astype(np.float32)
_TRUST = 0.65  # frames overlap, so each says less than its score
_TRUST_RANGE = 0.35  # how far the network may move that trust, either way
_HEDGE = 0.25  # towards the scorer, for signals unlike any that the review has learned from
_BATCH = 16


def rescored(evidence: Evidence, wearer: Wearer, layers: network.Layers) -> Floats:
    outputs = [network.by_columns(layers, each) for each in describe_rates(evidence, wearer)]
    anew = revised(evidence.scores, np.vstack(outputs).swapaxes(1, 2))
    return anew + _HEDGE * (evidence.scores - anew)


def revised(scores: Floats, outputs: Floats) -> Floats:
    """Apply the network's outputs, which say how far to believe the scorer and what to add."""
    return scores * (_TRUST + _TRUST_RANGE * np.tanh(outputs[..., 0])) + outputs[..., 1]


def jacobian(scores: Floats, outputs: Floats) -> Floats:
    """Return the derivative of the revised scores by each of the network's outputs."""
    by_trust = scores * _TRUST_RANGE * (1 - np.tanh(outputs[..., 0]) ** 2)
    return np.stack([by_trust, np.ones_like(by_trust)], axis=-1)


def describe_rates(evidence: Evidence, wearer: Wearer) -> Iterator[Floats]:
    """Yield the review's inputs (frames, features, rates) from 0 to 1, a few frames at a time."""
    causal, usable = evidence.causal, evidence.usable
    near = maximum_filter1d(evidence.odds, 5)
    lasting = [around(near, reach, causal, usable) for reach in _REACHES]
    steady, likeliest = evidence.plane("steady"), evidence.scores.argmax(axis=1)[:, None]
    loudest = evidence.heights.max(axis=1) - wearer.pulse_height
    of_frames = np.column_stack(
        [
            evidence.states[:, [SHAKING, HAS_ACC, MOTION_SPREAD]],
            np.full(len(usable), causal),
            np.sum(evidence.odds * evidence.scores, axis=1) / -5,
            np.take_along_axis(steady, likeliest, axis=1),
            0.3 + loudest / 6,
            0.3 + around(loudest, _REACHES[1], causal, usable) / 6,
            wearer.effort,
            wearer.sd_bpm / 30,
            wearer.clear / 6,
            wearer.quiet / 6,
        ]
    ).astype(np.float32)
    expected, sd, from_rest, height = (
        each.astype(np.float32)[:, None]
        for each in (wearer.expected_bpm, wearer.sd_bpm, wearer.from_rest_bpm, wearer.pulse_height)
    )
    for rows in batches(len(usable), _BATCH):
        of_rates = [
            evidence.scores[rows] / -16,
            *(np.sqrt(3 * np.abs(each[rows])) for each in (evidence.odds, *lasting)),
            evidence.faintness[rows],
            steady[rows],
            evidence.plane("raw")[rows],
            evidence.plane("usual_motion")[rows],
            0.5 + (evidence.heights[rows] - height[rows]) / 8,
            0.5 + (_RATES - expected[rows]) / 160,
            np.abs(_RATES - expected[rows]) / sd[rows] / 6,
            0.4 + (_RATES - from_rest[rows]) / 160,
            (_RATES - _RATES[0]) / len(_RATES),
        ]
        features = np.empty(
            (len(of_rates) + of_frames.shape[1], *evidence.scores[rows].shape), np.float32
        )
        for plane, values in zip(features, [*of_rates, *of_frames[rows].T[..., None]], strict=True):
            plane[:] = values
        yield features.clip(0, 1, out=features).swapaxes(0, 1)
