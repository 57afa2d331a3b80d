"""The two signals of a fingertip on the lens: its colour, and where its light is centred."""

from array import array
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from wearlab.arrays import Floats
from wearlab.methods.camera.video import Frame

LONGEST_SIDE = 64
DARK = "too dark"
SATURATED = "saturated"
NO_FINGER = "no finger"
# Set by hand; the redness after clips of a forehead had passed for fingertips.
_DARKEST = 40.0
_LIVE = (4.0, 251.0)  # a channel whose mean is outside these levels is clipped
# Light that has passed through flesh is far redder than light that skin reflects.
_REDNESS = 2.0  # red over the other colours
_COVERED = 0.9  # the share of the pixels that must be so red
_ROUGHEST = 0.06  # step between neighbouring pixels over the mean; flesh blurs all detail


@dataclass(frozen=True)
class Fingertip:
    time_s: Floats
    colour: Floats  # (n, 3) mean red, green and blue, NaN in a frame with a fault
    movement: Floats  # (n, 2) the centre of brightness, as a share of the width and the height
    faults: Counter[str]  # frames by fault


def trace(frames: Iterable[tuple[float, Frame]]) -> Fingertip:
    numbers, faults = array("d"), Counter[str]()
    for time_s, frame in frames:
        planes = frame.transpose(2, 0, 1).astype(float, order="C")
        colour, light = planes.mean(axis=(1, 2)), planes.sum(axis=0)
        if fault := _fault(planes, colour, light):
            faults[fault] += 1
            numbers.extend([time_s, *[np.nan] * 5])
        else:
            numbers.extend([time_s, *colour, _centre(light.sum(0)), _centre(light.sum(1))])
    table = np.array(numbers).reshape(-1, 6)
    return Fingertip(table[:, 0], table[:, 1:4], table[:, 4:], faults)


def _fault(planes: Floats, colour: Floats, light: Floats) -> str:
    if colour.max() < _DARKEST:
        return DARK
    # Many phones clip red and leave green empty, so one live channel is enough.
    if not any(_LIVE[0] < level < _LIVE[1] for level in colour):
        return SATURATED
    if (planes[0] > _REDNESS * np.maximum(planes[1], planes[2])).mean() < _COVERED:
        return NO_FINGER
    steps = np.abs(np.diff(light, axis=0)).sum() + np.abs(np.diff(light, axis=1)).sum()
    return NO_FINGER if steps > 2 * _ROUGHEST * light.sum() else ""


def _centre(profile: Floats) -> float:
    """Unchanged when the whole frame brightens, which is what sets it apart from colour."""
    return float(profile @ (np.arange(len(profile)) + 0.5) / (profile.sum() * len(profile)))
