"""From the scorer's evidence to a rate and a quality for each frame."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import expit

from wearlab.arrays import Bools, Floats
from wearlab.methods.heart_rate.hmm import chain, exertion, network
from wearlab.methods.heart_rate.hmm.bridge import bridged, started
from wearlab.methods.heart_rate.hmm.evidence import Evidence
from wearlab.methods.heart_rate.hmm.planes import SHAKING
from wearlab.methods.heart_rate.hmm.readout import describe_track
from wearlab.methods.heart_rate.hmm.review import rescored
from wearlab.methods.heart_rate.hmm.wearer import Wearer, learn_wearer

# Set by hand with errors on the scored real sets in view: docs/methods/spectral-hmm.md.
_MOST_SHIFT_BPM = 10  # by the readout
_DRIFT_FACTOR = 1.25  # times the drift, since the bridge holds a lost track
# The slope and intercept that calibrate the log odds: real artefacts fool it more than made ones.
_CALIBRATION = 0.9, -0.1


def decode(evidence: Evidence, allowed: Bools, model: Mapping[str, Any]) -> tuple[Floats, Floats]:
    constants = model["chain"][int(evidence.causal)]
    wearer = first_pass(evidence, allowed, constants)
    scores = rescored(evidence, wearer, network.unpacked("review", model))
    scores = started(bridged(scores, evidence, wearer), evidence)
    belief = _posterior(
        scores, evidence, allowed, np.r_[_DRIFT_FACTOR * constants[0], constants[1:]]
    )
    bpm = chain.track(belief)
    features = describe_track(bpm, belief, evidence, wearer)
    layers = [layer.astype(float) for layer in network.unpacked("readout", model)]
    shift_bpm, log_odds = network.predict(layers, features.astype(float)).T
    quality = expit(np.polyval(_CALIBRATION, log_odds))
    return bpm + shift_bpm.clip(-_MOST_SHIFT_BPM, _MOST_SHIFT_BPM), quality


def first_pass(evidence: Evidence, allowed: Bools, constants: Floats) -> Wearer:
    """Track the rate from the scorer alone, only to learn about the wearer."""
    belief = _posterior(evidence.scores, evidence, allowed, constants)
    return learn_wearer(evidence, chain.track(belief))


def second_pass(
    evidence: Evidence, wearer: Wearer, allowed: Bools, constants: Floats, review: network.Layers
) -> tuple[Floats, Floats]:
    """Return the track and the readout's features as training sees them, without the bridge."""
    belief = _posterior(rescored(evidence, wearer, review), evidence, allowed, constants)
    bpm = chain.track(belief)
    return bpm, describe_track(bpm, belief, evidence, wearer)


def push_bpm(evidence: Evidence, constants: Floats) -> Floats:
    """Return each frame's expected change. ``constants`` are the drift, then exertion's weights."""
    return exertion.push_bpm(evidence.states[:, SHAKING], constants[1:], evidence.causal)


def _posterior(scores: Floats, evidence: Evidence, allowed: Bools, constants: Floats) -> Floats:
    push = push_bpm(evidence, constants)
    return chain.posterior(scores, evidence.usable, allowed, push, constants[0], evidence.causal)
