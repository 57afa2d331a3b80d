"""From a recording to a rate and a quality for each frame."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import expit

from wearlab.arrays import Bools, Floats
from wearlab.estimators._hmm import chain, exertion, network, periodic
from wearlab.estimators._hmm.candidates import RATES_BPM, describe
from wearlab.estimators._hmm.planes import CONTEXT, SHAKING, planes
from wearlab.estimators._hmm.readout import Evidence, describe_track, peaks
from wearlab.estimators._signals import Signals
from wearlab.signal.windows import batches

_BLOCK, _BATCH = 512, 16  # frames
_MOST_SHIFT_BPM = 10  # by the readout; set by hand


def weigh(
    signals: Signals, starts_s: Floats, usable: Bools, scorer: network.Layers, causal: bool
) -> Evidence:
    """Score every rate in every frame, in blocks so that a long recording fits in memory."""
    scores, spectra, states, waves = [], [], [], []
    every = np.arange(len(RATES_BPM))
    for block in batches(len(starts_s), _BLOCK):
        wider = slice(max(block.start - CONTEXT, 0), block.stop + CONTEXT)
        found = planes(signals, starts_s[wider], usable[wider], causal)
        own = np.arange(block.start, block.stop) - wider.start
        penalties = periodic.penalties(found)
        for batch in batches(len(own), _BATCH):
            # Always a full batch, so that rounding does not depend on the recording's length.
            frames = own.take(np.arange(_BATCH) + batch.start, mode="clip")
            scored = network.predict(scorer, describe(found, frames, every))
            scored = scored[: batch.stop - batch.start, :, 0]
            scores.append((scored - penalties[own[batch]]).astype(np.float32))
        spectra.append(peaks(found)[own])
        states.append(found.states[own])
        waves.append(found.waves[own])
    return Evidence(
        np.vstack(scores), np.vstack(spectra), np.vstack(states), np.vstack(waves), usable, causal
    )


def believe(evidence: Evidence, allowed: Bools, constants: Floats) -> Floats:
    """The chain's posterior. Its ``constants`` are the drift in bpm, then exertion's weights."""
    push_bpm = exertion.push_bpm(evidence.states[:, SHAKING], constants[1:], evidence.causal)
    return chain.posterior(
        evidence.scores, evidence.usable, allowed, push_bpm, constants[0], evidence.causal
    )


def follow(evidence: Evidence, allowed: Bools, constants: Floats) -> tuple[Floats, Floats]:
    """The chain's track, and the features that the readout takes."""
    belief = believe(evidence, allowed, constants)
    bpm = chain.track(belief)
    return bpm, describe_track(bpm, belief, evidence)


def decode(evidence: Evidence, allowed: Bools, model: Mapping[str, Any]) -> tuple[Floats, Floats]:
    bpm, features = follow(evidence, allowed, model["chain"][int(evidence.causal)])
    layers = [layer.astype(float) for layer in network.unpacked("readout", model)]
    shift_bpm, log_odds = network.predict(layers, features.astype(float)).T
    return bpm + shift_bpm.clip(-_MOST_SHIFT_BPM, _MOST_SHIFT_BPM), expit(log_odds)
