"""The hidden Markov chain over rates."""

import numpy as np

from wearlab.arrays import Bools, Floats
from wearlab.estimators._hmm.candidates import RATES_BPM

# Set by hand with errors on the scored real sets in view: docs/methods/spectral-hmm.md.
# The chance of any move at all. Without hindsight, a lost track has to be regained sooner.
_LEAP, _CAUSAL_LEAP = 1e-18, 1e-9
_LEAP_OVER_GAP = 1e-3
_LEAST_LOG_ODDS = -60
_USUAL_SUM_BPM, _LEAST_SUM_BPM = 200, 160  # of the two rates of a move
_TAIL_DRIFTS = 3  # beyond this many, moves grow rare as fast as a Gaussian's
_BRANCH_BPM = 6


def posterior(
    scores: Floats, usable: Bools, allowed: Bools, push_bpm: Floats, drift_bpm: float, causal: bool
) -> Floats:
    """(frames, rates), by forward-backward; by the forward pass alone if ``causal``.

    From each frame to the next, the rate moves by its ``push_bpm``, give or take ``drift_bpm``.
    """
    evidence = np.exp(np.maximum(scores - scores.max(axis=1, keepdims=True), _LEAST_LOG_ODDS))
    evidence = np.where(usable[:, None], evidence, 1.0) * allowed
    # A slow heart varies more from beat to beat than a fast one.
    reach_bpm = drift_bpm * np.sqrt(
        _USUAL_SUM_BPM / np.maximum(RATES_BPM[:, None] + RATES_BPM, _LEAST_SUM_BPM)
    )
    distance = np.abs(RATES_BPM[:, None] - RATES_BPM) / reach_bpm
    moves = np.exp(-distance - (distance / _TAIL_DRIFTS) ** 2) + (_CAUSAL_LEAP if causal else _LEAP)
    moves /= np.sqrt(np.outer(totals := moves.sum(axis=0), totals))
    leaps = np.where(usable, 0, _LEAP_OVER_GAP)
    belief = np.empty(scores.shape)
    expected = np.ones(len(RATES_BPM))
    for frame in range(len(scores)):
        joint = expected * evidence[frame]
        belief[frame] = joint / joint.sum()
        expected = moves @ _pushed(belief[frame], push_bpm[frame]) + leaps[frame]
    if causal:
        return belief
    ahead = np.ones(len(RATES_BPM))
    for frame in range(len(scores) - 1, 0, -1):
        joint = ahead * evidence[frame]
        ahead = _pushed(moves @ (joint / joint.sum()), -push_bpm[frame - 1]) + leaps[frame]
        belief[frame - 1] *= ahead
    return belief / belief.sum(axis=1, keepdims=True)


def _pushed(chances: Floats, bpm: float) -> Floats:
    return np.interp(RATES_BPM - bpm, RATES_BPM, chances)


def track(belief: Floats) -> Floats:
    """The posterior's mean near its median: the median picks the branch, the mean is finer."""
    median = RATES_BPM[np.argmax(belief.cumsum(axis=1) >= 0.5, axis=1)]
    near = belief * (np.abs(RATES_BPM - median[:, None]) <= _BRANCH_BPM)
    return near @ RATES_BPM / near.sum(axis=1)
