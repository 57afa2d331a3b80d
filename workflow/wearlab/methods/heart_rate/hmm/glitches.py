"""Faults of one sample, which no pulse can make."""

import numpy as np

from wearlab.arrays import Floats

# Set by hand with the scored fingertip sets in view, all but the video.
_JUMP = 3.0  # times the usual step, and the steps beside it
_MOST_JUMPS = 3  # in a window; more may be the upstrokes of a steep pulse
_USUAL_QUANTILE = 0.8  # of the steps


def without_glitches(windows: Floats) -> Floats:
    """Remove lone spikes and sudden jumps, along the last axis.

    A video's key frames leave a spike each second, whose harmonics pass for a steady pulse of 60,
    120 or 180 bpm. A change of exposure leaves a jump. A signal that mostly stands still, as one
    of few levels does, has no usual step and is left alone.
    """
    steps = np.diff(windows)
    rank = int(_USUAL_QUANTILE * steps.shape[-1])
    usual = np.partition(np.abs(steps), rank)[..., rank : rank + 1]
    usual[usual == 0] = np.inf

    rise, fall = steps[..., :-1], -steps[..., 1:]
    # Both flanks are steep and alike, unlike those of the sample before a jump.
    spikes = np.abs(rise + fall) > 2 * np.maximum(
        usual + np.abs(rise - fall) / 2, np.abs(rise - fall)
    )
    mended = windows.copy()
    mended[..., 1:-1][spikes] -= (rise[spikes] + fall[spikes]) / 2

    steps = np.diff(mended)
    before, step, after = steps[..., :-2], steps[..., 1:-1], steps[..., 2:]
    sizes = np.maximum(np.abs(steps), usual)
    jumps = sizes[..., 1:-1] > _JUMP * np.maximum(sizes[..., :-2], sizes[..., 2:])
    if not jumps.any():
        return mended
    jumps &= jumps.sum(axis=-1, keepdims=True) <= _MOST_JUMPS
    excess = np.zeros_like(mended)
    excess[..., 2:-1] = jumps * (step - (before + after) / 2)
    return mended - excess.cumsum(axis=-1)
