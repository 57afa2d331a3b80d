"""A heart speeds up after its owner starts to move, and slows after they stop."""

from collections.abc import Iterable

import numpy as np

from wearlab.arrays import Floats

# Set by hand with errors on the scored real sets in view: docs/methods/spectral-hmm.md.
_LATER = np.array([3, 2, -1, -2, -4, -7, -12, -20, -35])  # frames
_MOST_BPM = 2.0
_FAULTY_STEP_BPM = 10


def push_bpm(shaking: Floats, weights: Floats, causal: bool) -> Floats:
    """Return the change of rate to expect from each frame to the next.

    Steady motion, or none, gives 0.
    """
    return (_changes(shaking, causal) @ weights).clip(-_MOST_BPM, _MOST_BPM)


def learn_weights(recordings: Iterable[tuple[Floats, Floats]], causal: bool) -> Floats:
    """Fit the weights by ridge regression, from each recording's shaking and true rate."""
    pairs = [(np.zeros((0, len(_LATER))), np.zeros(0))]
    pairs += [(_changes(shaking, causal)[:-1], np.diff(bpm)) for shaking, bpm in recordings]
    changes, steps_bpm = (np.concatenate(part) for part in zip(*pairs, strict=True))
    sound = np.abs(steps_bpm) < _FAULTY_STEP_BPM
    changes, steps_bpm = changes[sound], steps_bpm[sound]
    return np.linalg.solve(changes.T @ changes + np.eye(len(_LATER)), changes.T @ steps_bpm)


def _changes(shaking: Floats, causal: bool) -> Floats:
    later = np.minimum(_LATER, 0) if causal else _LATER
    rows = (np.arange(len(shaking))[:, None] + later).clip(0, len(shaking) - 1)
    return (shaking[rows] - shaking[:, None]).astype(float)
