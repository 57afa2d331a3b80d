"""How likely the heart rate is to move from one bin to another."""

import numpy as np

from wearlab.arrays import Floats
from wearlab.methods.heart_rate.signals import Signals
from wearlab.methods.heart_rate.wfpv.bandspectra import bin_centres

_PAPER_STEP_S = 2.0
_DRIFT_BPM = 3.0  # the SD of the walk after one second
_LEAP = -40.0  # the log probability of a leap of any size, so that no rate is out of reach
_LEAP_IN_GAP = -3.0  # one clear window outweighs this
_GAP_DRIFT_BPM = 10.0


def kernel(signals: Signals) -> Floats:
    """Return the chances of a random walk over one step."""
    variance = _DRIFT_BPM**2 * signals.step_s
    chances = np.exp(-0.5 * _distances_bpm(signals) ** 2 / variance)
    return chances / chances.sum(axis=1).max()


def log_moves(signals: Signals, chances: Floats) -> tuple[Floats, Floats]:
    """Return the log probabilities of moving in one step, and of moving across declined windows."""
    # Closer windows repeat each other's evidence, so the moves count for more against each.
    weight = _PAPER_STEP_S / min(signals.step_s, signals.window_s)
    steps = weight * np.log(np.maximum(chances, np.exp(_LEAP)))
    resumes = np.maximum(-0.5 * (_distances_bpm(signals) / _GAP_DRIFT_BPM) ** 2, _LEAP_IN_GAP)
    return steps.astype(np.float32), resumes.astype(np.float32)


def _distances_bpm(signals: Signals) -> Floats:
    bins_bpm = bin_centres(signals.bpm_range, signals.window_s)
    return np.abs(bins_bpm[:, None] - bins_bpm)
