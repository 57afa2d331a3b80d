"""From a recording to a rate and a quality for each frame."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit

from wearlab.arrays import Bools, Floats
from wearlab.estimation.signals import Signals
from wearlab.estimators._hmm import chain, network
from wearlab.estimators._hmm.candidates import RATES_BPM, describe
from wearlab.estimators._hmm.planes import CONTEXT, planes
from wearlab.estimators._hmm.readout import describe_track, peaks
from wearlab.signal.windows import batches

_BLOCK, _BATCH = 512, 16  # frames


@dataclass(frozen=True)
class Evidence:
    scores: Floats  # (frames, rates): the log odds that each rate is the pulse
    spectra: Floats
    states: Floats
    usable: Bools
    causal: bool


def weigh(
    signals: Signals, starts_s: Floats, usable: Bools, judge: network.Layers, causal: bool
) -> Evidence:
    """Score every rate in every frame, in blocks so that a long recording fits in memory."""
    scores, spectra, states = [], [], []
    every = np.arange(len(RATES_BPM))
    for block in batches(len(starts_s), _BLOCK):
        wider = slice(max(block.start - CONTEXT, 0), block.stop + CONTEXT)
        found = planes(signals, starts_s[wider], usable[wider], causal)
        own = np.arange(block.start, block.stop) - wider.start
        for batch in batches(len(own), _BATCH):
            # Always a full batch, so that rounding does not depend on the recording's length.
            frames = own.take(np.arange(_BATCH) + batch.start, mode="clip")
            scored = network.predict(judge, describe(found, frames, every))
            scores.append(scored[: batch.stop - batch.start, :, 0])
        spectra.append(peaks(found)[own])
        states.append(found.states[own])
    return Evidence(np.vstack(scores), np.vstack(spectra), np.vstack(states), usable, causal)


def follow(
    evidence: Evidence, allowed: Bools, trust: float, drift_bpm: float
) -> tuple[Floats, Floats]:
    """The chain's track, and the features that the readout takes."""
    scores, usable, causal = evidence.scores, evidence.usable, evidence.causal
    belief = chain.posterior(scores, usable, allowed, trust, drift_bpm, causal)
    bpm = chain.track(belief)
    return bpm, describe_track(
        bpm, belief, scores, evidence.spectra, evidence.states, usable, causal
    )


def decode(evidence: Evidence, allowed: Bools, model: Mapping[str, Any]) -> tuple[Floats, Floats]:
    bpm, features = follow(evidence, allowed, *model["chain"][int(evidence.causal)])
    layers = [layer.astype(float) for layer in network.unpacked("readout", model)]
    shift_bpm, log_odds = network.predict(layers, features.astype(float)).T
    return bpm + shift_bpm.clip(-10, 10), expit(log_odds)
