"""The hidden Markov chain over rates."""

import math
from functools import cache

import numpy as np

from wearlab.arrays import Bools, Floats
from wearlab.methods.heart_rate.hmm.candidates import RATES_BPM

# Set by hand with errors on the scored real sets in view: docs/methods/spectral-hmm.md.
_LEAP = 1e-18  # the chance of a move to any rate at all
_CAUSAL_LEAP = 1e-9  # without hindsight, a lost track has to be regained sooner
_LEAP_OVER_GAP = 1e-3
_LEAST_LOG_ODDS = -60
_USUAL_SUM_BPM = 200  # the drift is as given where a move's two rates add up to this
_LEAST_SUM_BPM = 160  # below this sum, the drift grows no further
_TAIL_DRIFTS = 3  # beyond this many, moves grow rare as fast as a Gaussian's
_BRANCH_BPM = 6
_BINS = np.arange(-1, len(RATES_BPM))


def posterior(
    scores: Floats, usable: Bools, allowed: Bools, push_bpm: Floats, drift_bpm: float, causal: bool
) -> Floats:
    """Return the posterior (frames, rates) by forward-backward, or forward alone if ``causal``.

    From each frame to the next, the rate moves by its ``push_bpm``, give or take ``drift_bpm``.
    Several sets of scores can go through at once, as (frames, sets, rates).
    """
    evidence = np.exp(np.maximum(scores - scores.max(axis=-1, keepdims=True), _LEAST_LOG_ODDS))
    evidence[~usable] = 1
    evidence = evidence.astype(float) * allowed
    moves = _moves(float(drift_bpm), causal)
    leaps = np.where(usable, 0, _LEAP_OVER_GAP).tolist()
    pushes = push_bpm.tolist()
    belief = np.empty(scores.shape)
    expected = np.ones(len(RATES_BPM))
    for frame in range(len(scores)):
        joint = expected * evidence[frame]
        belief[frame] = joint = joint / joint.sum(axis=-1, keepdims=True)
        expected = _pushed(joint, pushes[frame]) @ moves + leaps[frame]
    if causal:
        return belief
    ahead = np.ones(len(RATES_BPM))
    for frame in range(len(scores) - 1, 0, -1):
        joint = ahead * evidence[frame]
        joint /= joint.sum(axis=-1, keepdims=True)
        ahead = _pushed(joint @ moves, -pushes[frame - 1]) + leaps[frame]
        belief[frame - 1] *= ahead
    return belief / belief.sum(axis=-1, keepdims=True)


@cache
def _moves(drift_bpm: float, causal: bool) -> Floats:
    """Return the symmetric transition matrix.

    A slow heart varies more from beat to beat than a fast one.
    """
    reach_bpm = drift_bpm * np.sqrt(
        _USUAL_SUM_BPM / np.maximum(RATES_BPM[:, None] + RATES_BPM, _LEAST_SUM_BPM)
    )
    distance = np.abs(RATES_BPM[:, None] - RATES_BPM) / reach_bpm
    moves = np.exp(-distance - (distance / _TAIL_DRIFTS) ** 2) + (_CAUSAL_LEAP if causal else _LEAP)
    return moves / np.sqrt(np.outer(totals := moves.sum(axis=0), totals))


def _pushed(chances: Floats, bpm: float) -> Floats:
    if not bpm:
        return chances
    whole = math.floor(bpm)
    moved = chances.take(_BINS - whole, axis=-1, mode="clip")
    return (1 - bpm + whole) * moved[..., 1:] + (bpm - whole) * moved[..., :-1]


def track(belief: Floats) -> Floats:
    """Return the posterior's mean near its median.

    The median picks the branch, and the mean is finer.
    """
    median = RATES_BPM[np.argmax(belief.cumsum(axis=1) >= 0.5, axis=1)]
    near = belief * (np.abs(RATES_BPM - median[:, None]) <= _BRANCH_BPM)
    return near @ RATES_BPM / near.sum(axis=1)
