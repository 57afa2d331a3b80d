"""A pulse from video of a face (Lee): find the face, keep its skin, and project its colour."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from wearlab.arrays import Bools, Floats
from wearlab.errors import InputError
from wearlab.methods.camera.face_tracker import Tracker
from wearlab.methods.camera.skin_pulse import band_limited, pos
from wearlab.methods.camera.video import Frame, frames

_PATCHES = (10, 6)  # down and across; ours, set with the two VitalLens clips in view
_NO_SKIN = np.zeros((_PATCHES[0] * _PATCHES[1], 4), np.float32)
# Ours; the records that they were chosen on, if any, are not known.
_SKIN_SHARE = 0.2  # skin's saturation is within this share of the usual one
_LEAST_SKIN_RANGE = 0.05  # or within this much, if that is more
_LEAST_RATE_HZ = 8.0
_DARK = 20  # of 255
_CLIPPED = 253  # of 255
_LEAST_PIXELS = 50
_FAULTS = {
    "no face": ("no face was found in it", "Face the camera from about an arm's length."),
    "dark": ("it is too dark to show a pulse", "Light the face from the front."),
    "saturated": ("it is saturated with light", "Lower the light or the exposure."),
    "grey": ("it has no colour", "Record in colour, by visible light."),
}


def face_pulse(path: str | Path) -> tuple[Floats, Floats, list[str]]:
    """Return each frame's time, the pulse (NaN where the face is lost), and notes on the losses."""
    time_s, colours, pixels, faults = skin_colours(frames(Path(path)))
    if len(time_s) > 1 and np.median(np.diff(time_s)) > 1 / _LEAST_RATE_HZ:
        cause = f"it has under {_LEAST_RATE_HZ:g} frames a second"
        raise InputError(cause, "Record at 15 or more.", path)
    pulse = pos(time_s, colours, pixels)
    if np.isnan(pulse).all():
        if faults:
            raise InputError(*_FAULTS[faults.most_common(1)[0][0]], path)
        raise InputError("it is too short to show a pulse", "Record for 10 s or more.", path)
    notes = [f"{n} of {len(time_s)} frames gave no pulse: {fault}" for fault, n in faults.items()]
    return time_s, band_limited(time_s, pulse), notes


def skin_colours(
    video: Iterable[tuple[float, Frame]],
) -> tuple[Floats, Floats, Floats, Counter[str]]:
    """Each frame's time, its patches' colour and pixels of skin, and the frames lost by fault."""
    tracker = Tracker()
    times_s, patches, seen = [], [], []
    for time_s, frame in video:
        face = tracker.follow(time_s, frame)
        if face is None:
            skin, fault = _NO_SKIN, _exposure_fault(frame[::4, ::4]) or "no face"
        else:
            skin, fault = _skin_patches(face)
        times_s.append(time_s)
        patches.append(skin)
        seen.append((tracker.track, fault))
    faults = [fault or ("" if track in tracker.trusted else "no face") for track, fault in seen]
    table = np.reshape(patches, (-1, *_NO_SKIN.shape))
    table[np.array(faults, str) != ""] = 0
    colours = table[..., :3] / np.maximum(table[..., 3:], 1)
    return np.array(times_s), colours, table[..., 3], Counter(filter(None, faults))


def skin_mask(face: Frame) -> Bools:
    """Pixels whose saturation is near the face's usual one, so that no tone of skin is assumed."""
    brightest = _brightest(face).astype(np.float32)
    dimmest = np.minimum(np.minimum(face[..., 0], face[..., 1]), face[..., 2])
    saturation = 1 - dimmest / np.maximum(brightest, 1)
    usual = np.median(saturation)
    near = np.abs(saturation - usual) <= max(_SKIN_SHARE * usual, _LEAST_SKIN_RANGE)
    return np.asarray(near & (brightest >= _DARK) & (brightest < _CLIPPED))


def _skin_patches(face: Frame) -> tuple[NDArray[np.float32], str]:
    """For each patch, the sums of its skin's red, green and blue, and the count of its pixels."""
    if fault := _exposure_fault(face):
        return _NO_SKIN, fault
    mask = skin_mask(face)[..., None]
    sums = np.concatenate([face * mask, mask], axis=2, dtype=np.float32)
    for axis, count in enumerate(_PATCHES):
        sums = np.add.reduceat(sums, np.arange(count) * face.shape[axis] // count, axis)
    *colour, pixels = sums.sum(axis=(0, 1))
    if pixels < _LEAST_PIXELS:
        return _NO_SKIN, "no face"
    return (_NO_SKIN, "grey") if np.ptp(colour) < pixels else (sums.reshape(-1, 4), "")


def _exposure_fault(image: Frame) -> str:
    level = np.median(_brightest(image))
    return "dark" if level < _DARK else "saturated" if level >= _CLIPPED else ""


def _brightest(image: Frame) -> Frame:
    return np.maximum(np.maximum(image[..., 0], image[..., 1]), image[..., 2])
