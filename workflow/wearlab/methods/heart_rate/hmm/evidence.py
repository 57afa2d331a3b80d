"""The scorer's verdict on every rate in every frame, with what the later steps look at again."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import log_softmax

from wearlab.arrays import Bools, Floats
from wearlab.methods.heart_rate.hmm import network, periodic
from wearlab.methods.heart_rate.hmm.candidates import RATES_BPM, describe_even
from wearlab.methods.heart_rate.hmm.planes import CONTEXT, NAMES, planes
from wearlab.methods.heart_rate.signals import Signals
from wearlab.signal.windows import batches

_BLOCK = 512  # frames
_LEAST_LOG_ODDS = -30
# Planes, and the multiple of the rate at which they are read.
PEAKS = [(name, 1) for name in ("raw", "slow", "quick", "level", "calm", "upstroke")]
PEAKS += [("level", 2), ("calm", 2)]
_KEPT = [*PEAKS, ("steady", 1), ("usual_motion", 1)]


@dataclass(frozen=True)
class Evidence:
    scores: Floats  # (frames, rates): the log of the chance that each rate is the pulse
    spectra: Floats  # (frames, _KEPT, rates)
    heights: Floats  # (frames, rates)
    faintness: Floats  # (frames, rates): see periodic.py
    states: Floats
    waves: Floats
    usable: Bools
    causal: bool

    @cached_property
    def odds(self) -> Floats:
        return np.exp(self.scores)

    def plane(self, name: str) -> Floats:
        return self.spectra[:, _KEPT.index((name, 1))]


def weigh(
    signals: Signals, starts_s: Floats, usable: Bools, scorer: network.Layers, causal: bool
) -> Evidence:
    """Score every rate in every frame, in blocks so that a long recording fits in memory."""
    parts = []
    for block in batches(len(starts_s), _BLOCK):
        wider = slice(max(block.start - CONTEXT, 0), block.stop + CONTEXT)
        found = planes(signals, starts_s[wider], usable[wider], causal)
        own = np.arange(block.start, block.stop) - wider.start
        scores = np.vstack([network.by_columns(scorer, each) for each in describe_even(found, own)])
        scores = log_softmax(_on_every_rate(scores[:, 0]), axis=1).clip(_LEAST_LOG_ODDS)
        kept = np.stack([found.spectra[:, NAMES.index(n), RATES_BPM * k] for n, k in _KEPT], axis=1)
        others = kept, found.heights[:, RATES_BPM], periodic.faintness(found), found.states
        parts.append([scores, *(each[own] for each in (*others, found.waves))])
    scores, spectra, heights, faintness, states, waves = map(np.vstack, zip(*parts, strict=True))
    return Evidence(scores, spectra, heights, faintness, states, waves, usable, causal)


def _on_every_rate(even: Floats) -> Floats:
    """Interpolate the odd rates' scores by a cubic, which saves running the scorer on them."""
    wider = np.pad(even, ((0, 0), (1, 1)), "edge")
    every = np.empty((len(even), len(RATES_BPM)), even.dtype)
    every[:, ::2] = even
    every[:, 1::2] = (9 * (even[:, :-1] + even[:, 1:]) - wider[:, :-3] - wider[:, 3:]) / 16
    return every
