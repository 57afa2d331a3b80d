"""Describe a candidate rate by the spectra at it, beside it, at its multiples and around it."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from wearlab.arrays import Floats, Ints
from wearlab.methods.heart_rate.hmm.planes import NAMES, Planes
from wearlab.methods.heart_rate.hmm.spectra import BINS
from wearlab.signal.windows import batches

RATES_BPM = np.arange(30, 231)
# Set by hand with errors on the scored real sets in view: docs/methods/spectral-hmm.md.
# Planes, multiples of the rate, bpm beside it, and frames later.
_TAP_GROUPS: list[tuple[list[str], list[float], list[int], list[int]]] = [
    (["raw", "slow", "level"], [1], [-9, -5, -2, 0, 2, 5, 9], [0]),
    (["quick", "motion"], [1], [-7, -3, 0, 3, 7], [0]),
    (["force", "shared", "usual_peak"], [1], [-4, 0, 4], [0]),
    (["raw_peak", "slow_peak", "level_peak", "motion_peak", "usual_motion"], [1], [0], [0]),
    (
        ["raw", "level", "slow_peak", "motion", "motion_peak"],
        [1 / 3, 1 / 2, 2 / 3, 3 / 2, 2, 3],
        [0],
        [0],
    ),
    (["slow", "level_peak", "usual_peak", "force"], [1 / 2, 2], [0], [0]),
    (["sharp", "calm"], [1], [-6, -2, 2, 6], [0]),
    (["sharp", "calm"], [1 / 2, 2, 3], [0], [0]),
    (["calm"], [1, 2], [0], [-1, 1]),
    (["locked", "free"], [1], [-4, 0, 4], [0]),
    (["locked"], [1 / 2, 2], [0], [0]),
    (["free"], [1], [0], [-2, 2]),
    (["level_peak"], [2], [-4, 4], [0]),
    (["slow", "level"], [1], [-3, 3], [-1, 1]),
    (["slow"], [1], [-3, 3], [-2, 2]),
    (["level", "motion"], [1], [0], [-3, 3]),
    (["upstroke"], [1], [-7, -3, 0, 3, 7], [0]),
    (["upstroke"], [1 / 2, 2], [0], [0]),
    (["upstroke"], [1], [0], [-1, 1]),
    (["steady"], [1 / 2, 2 / 3, 1, 3 / 2, 2], [0], [0]),
    (["behind", "usual_behind"], [1], [-6, 0, 6], [0]),
    (["behind", "usual_behind"], [1 / 2, 2], [0], [0]),
]
_TAPS = [tap for group in _TAP_GROUPS for tap in product(*group)]
_PLANE = np.array([NAMES.index(tap[0]) for tap in _TAPS])
_LATER = np.array([tap[3] for tap in _TAPS])
_BIN = np.column_stack([np.rint(RATES_BPM * times + beside) for _, times, beside, _ in _TAPS])
_PLACE = _PLANE * BINS + _BIN.clip(0, BINS - 1).astype(np.intp)
_SEEN = _BIN < BINS
_BATCH = 4
_UNIFORM_SHARE = 0.35  # of training's negatives, drawn evenly from all rates
_PEAK_SHARE = 0.65  # the rest, drawn from the spectra's peaks
_PEAK_POWER = 3  # sharpens the spectra for that draw


def describe(planes: Planes, frames: Ints, candidates: Ints) -> Floats:
    """Return (frames, candidates, features). ``candidates`` index RATES_BPM, for each frame."""
    count, size = len(planes.spectra), len(NAMES) * BINS
    later = np.minimum(_LATER, 0) if planes.causal else _LATER
    rows = (frames[:, None] + later).clip(0, count - 1)[:, None]
    taps = planes.spectra.ravel().take(rows * size + _PLACE[candidates]) * _SEEN[candidates]
    rate = np.broadcast_to(candidates / np.float32(len(RATES_BPM)), taps.shape[:2])[..., None]
    states = np.broadcast_to(planes.states[frames, None], (*taps.shape[:2], planes.states.shape[1]))
    return np.concatenate([taps, states, rate], axis=2, dtype=np.float32)


def describe_even(planes: Planes, frames: Ints) -> Iterator[Floats]:
    """Yield the features of every other rate as (frames, features, rates).

    One array is reused, for a few frames at a time.
    """
    later = np.minimum(_LATER, 0) if planes.causal else _LATER
    size, last = len(NAMES) * BINS, len(planes.spectra) - 1
    spectra, unseen = planes.spectra.ravel(), np.nonzero(~_SEEN[::2].T)
    places = np.ascontiguousarray(_PLACE[::2].T)
    width = len(_TAPS) + planes.states.shape[1] + 1
    features = np.empty((_BATCH, width, places.shape[1]), np.float32)
    features[:, -1] = np.arange(0, len(RATES_BPM), 2) / np.float32(len(RATES_BPM))
    for batch in batches(len(frames), _BATCH):
        own = features[: batch.stop - batch.start]
        rows = (frames[batch, None] + later).clip(0, last)
        own[:, : len(_TAPS)] = spectra.take(rows[..., None] * size + places, mode="wrap")
        own[:, unseen[0], unseen[1]] = 0
        own[:, len(_TAPS) : -1] = planes.states[frames[batch], :, None]
        yield own


def plausibility(planes: Planes) -> Floats:
    """Return the chance (frames, rates) that training draws each rate as a negative.

    The spectra's peaks get most of it.
    """
    chosen = [NAMES.index(name) for name in ("raw", "slow", "level", "slow_peak")]
    power = (
        np.sum(planes.spectra[:, chosen][..., RATES_BPM].astype(float) ** _PEAK_POWER, axis=1)
        + 1e-12
    )
    return _UNIFORM_SHARE / len(RATES_BPM) + _PEAK_SHARE * power / power.sum(axis=1, keepdims=True)
