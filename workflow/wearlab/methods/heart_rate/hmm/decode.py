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
_FREER = 1.25  # times the drift, since the bridge holds a lost track
_MODESTY = 0.9, -0.1  # slope and shift of the log odds: real artefacts fool it more than made ones


def decode(evidence: Evidence, allowed: Bools, model: Mapping[str, Any]) -> tuple[Floats, Floats]:
    constants = model["chain"][int(evidence.causal)]
    wearer = meet(evidence, allowed, constants)
    scores = rescored(evidence, wearer, network.unpacked("review", model))
    scores = started(bridged(scores, evidence, wearer), evidence)
    belief = _believe(scores, evidence, allowed, np.r_[_FREER * constants[0], constants[1:]])
    bpm = chain.track(belief)
    features = describe_track(bpm, belief, evidence, wearer)
    layers = [layer.astype(float) for layer in network.unpacked("readout", model)]
    shift_bpm, log_odds = network.predict(layers, features.astype(float)).T
    quality = expit(np.polyval(_MODESTY, log_odds))
    return bpm + shift_bpm.clip(-_MOST_SHIFT_BPM, _MOST_SHIFT_BPM), quality


def meet(evidence: Evidence, allowed: Bools, constants: Floats) -> Wearer:
    """The first pass, which only gets to know the wearer."""
    belief = _believe(evidence.scores, evidence, allowed, constants)
    return learn_wearer(evidence, chain.track(belief))


def follow(
    evidence: Evidence, wearer: Wearer, allowed: Bools, constants: Floats, review: network.Layers
) -> tuple[Floats, Floats]:
    """The second pass as training sees it, unbridged: its track, and the readout's features."""
    belief = _believe(rescored(evidence, wearer, review), evidence, allowed, constants)
    bpm = chain.track(belief)
    return bpm, describe_track(bpm, belief, evidence, wearer)


def push_bpm(evidence: Evidence, constants: Floats) -> Floats:
    """The chain's ``constants`` are the drift in bpm, then exertion's weights."""
    return exertion.push_bpm(evidence.states[:, SHAKING], constants[1:], evidence.causal)


def _believe(scores: Floats, evidence: Evidence, allowed: Bools, constants: Floats) -> Floats:
    push = push_bpm(evidence, constants)
    return chain.posterior(scores, evidence.usable, allowed, push, constants[0], evidence.causal)
