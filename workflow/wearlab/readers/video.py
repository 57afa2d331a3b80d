"""Video of a fingertip on the lens, or of a face. Only a few numbers of each frame are kept."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from wearlab.errors import CodeError, InputError
from wearlab.methods.camera.face import face_pulse
from wearlab.methods.camera.finger_frames import (
    DARK,
    LONGEST_SIDE,
    NO_FINGER,
    SATURATED,
    Fingertip,
    trace,
)
from wearlab.methods.camera.video import container_of, frames
from wearlab.readers.common.build import build
from wearlab.readers.common.probe import Probe
from wearlab.stream import Stream
from wearlab.text.clock import Clock

PRIORITY = 10
_ENOUGH_SHARE, _ENOUGH_S = 0.5, 8.0  # of frames with a finger; either will do
_FIXES = {
    DARK: "Record it again with the torch on, or in more light.",
    SATURATED: "Record it again with less light or a shorter exposure.",
}


def recognises(probe: Probe) -> bool:
    return container_of(probe.head) is not None


def read(probe: Probe, clock: Clock) -> list[Stream]:
    finger = trace(frames(probe.path, LONGEST_SIDE))
    share = np.isfinite(finger.colour[:, 0]).mean()
    if share >= _ENOUGH_SHARE or share * finger.time_s[-1] >= _ENOUGH_S:
        streams = _finger_streams(finger)
    else:
        streams = _face_instead(probe, finger.faults.most_common(1)[0][0])
    return [replace(stream, start=clock.origin()) for stream in streams]


def _finger_streams(finger: Fingertip) -> list[Stream]:
    notes = [f"{count} frames are missing: {fault}" for fault, count in finger.faults.items()]
    stream = partial(build, source="fingertip", notes=notes)
    return [
        stream("ppg", None, finger.time_s, finger.colour, ("red", "green", "blue")),
        stream("movement", None, finger.time_s, finger.movement, ("x", "y")),
    ]


def face_streams(path: Path) -> list[Stream]:
    time_s, pulse, notes = face_pulse(path)
    return [build("ppg", None, time_s, pulse, ("pos",), source="face", notes=notes)]


def _face_instead(probe: Probe, fault: str) -> list[Stream]:
    try:
        return face_streams(probe.path)
    except CodeError:
        raise
    except InputError as error:
        if fault != NO_FINGER:  # only now, since a lit face can stand in a dark or glaring room
            raise InputError(f"the video is {fault}", _FIXES[fault]) from None
        raise InputError(f"no finger covers the lens, and {error.cause}", error.fix) from None
