"""A pulse from video of a face (Lee): find the face, keep its skin, and project its colour."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from wearlab.arrays import Bools, Floats
from wearlab.camera.face_tracker import Tracker
from wearlab.camera.video import Frame, frames
from wearlab.errors import InputError

_POS_WINDOW_S = 1.6  # Wang's
# Ours; the records that they were chosen on, if any, are not known.
_SKIN_SHARE, _LEAST_SKIN_RANGE = 0.2, 0.05  # how far skin's saturation is from the usual one
_LEAST_RATE_HZ = 8.0
_DARK, _CLIPPED = 20, 253  # of 255
_LEAST_PIXELS = 50
_FAULTS = {
    "no face": ("no face was found in it", "Face the camera from about an arm's length."),
    "dark": ("it is too dark to show a pulse", "Light the face from the front."),
    "saturated": ("it is saturated with light", "Lower the light or the exposure."),
    "grey": ("it has no colour", "Record in colour, by visible light."),
}


def face_pulse(path: str | Path) -> tuple[Floats, Floats, list[str]]:
    """Each frame's time, the pulse (NaN where the face is lost), and notes on the losses."""
    time_s, colours, faults = skin_colours(frames(Path(path)))
    if len(time_s) > 1 and np.median(np.diff(time_s)) > 1 / _LEAST_RATE_HZ:
        cause = f"it has under {_LEAST_RATE_HZ:g} frames a second"
        raise InputError(cause, "Record at 15 or more.", path)
    pulse = pos(time_s, colours)
    if np.isnan(pulse).all():
        if faults:
            raise InputError(*_FAULTS[faults.most_common(1)[0][0]], path)
        raise InputError("it is too short to show a pulse", "Record for 10 s or more.", path)
    notes = [f"{n} of {len(time_s)} frames gave no pulse: {fault}" for fault, n in faults.items()]
    return time_s, pulse, notes


def skin_colours(video: Iterable[tuple[float, Frame]]) -> tuple[Floats, Floats, Counter[str]]:
    """Each frame's time and mean skin colour, and how many frames each fault cost."""
    tracker = Tracker()
    times_s, colours, seen = [], [], []
    for time_s, frame in video:
        face = tracker.follow(time_s, frame)
        if face is None:
            colour, fault = None, _exposure_fault(frame[::4, ::4]) or "no face"
        else:
            colour, fault = _skin_colour(face)
        times_s.append(time_s)
        colours.append(np.full(3, np.nan) if colour is None else colour)
        seen.append((tracker.track, fault))
    faults = [fault or ("" if track in tracker.trusted else "no face") for track, fault in seen]
    table = np.reshape(colours, (-1, 3))
    table[np.array(faults, str) != ""] = np.nan
    return np.array(times_s), table, Counter(filter(None, faults))


def skin_mask(face: Frame) -> Bools:
    """Pixels whose saturation is near the face's usual one, so that no tone of skin is assumed."""
    brightest = _brightest(face).astype(float)
    saturation = 1 - face.min(axis=2) / np.maximum(brightest, 1)
    usual = np.median(saturation)
    near = np.abs(saturation - usual) <= max(_SKIN_SHARE * usual, _LEAST_SKIN_RANGE)
    return np.asarray(near & (brightest >= _DARK) & (brightest < _CLIPPED))


def pos(time_s: Floats, colours: Floats) -> Floats:
    """Plane orthogonal to skin (Wang et al. 2017), signed to rise with the volume of blood."""
    total, windows = np.zeros(len(time_s)), np.zeros(len(time_s))
    step_s = np.median(np.diff(time_s)) if len(time_s) > 1 else 0.0
    length = max(round(_POS_WINDOW_S / step_s), 2) if step_s > 0 else len(time_s) + 1
    for first in range(len(time_s) - length + 1):
        rows = slice(first, first + length)
        if not (colours[rows] > 0).all() or np.ptp(time_s[rows]) > 2 * _POS_WINDOW_S:
            continue
        red, green, blue = (colours[rows] / colours[rows].mean(axis=0)).T
        across, along = green - blue, green + blue - 2 * red
        pulse = across + along * across.std() / max(along.std(), 1e-12)
        total[rows] -= pulse - pulse.mean()
        windows[rows] += 1
    return np.asarray(total / np.where(windows > 0, windows, np.nan))


def _skin_colour(face: Frame) -> tuple[Floats | None, str]:
    if fault := _exposure_fault(face):
        return None, fault
    skin = face[skin_mask(face)]
    if len(skin) < _LEAST_PIXELS:
        return None, "no face"
    colour = skin.mean(axis=0)
    return (None, "grey") if np.ptp(colour) < 1 else (colour, "")


def _exposure_fault(image: Frame) -> str:
    level = np.median(_brightest(image))
    return "dark" if level < _DARK else "saturated" if level >= _CLIPPED else ""


def _brightest(image: Frame) -> Frame:
    return np.maximum(np.maximum(image[..., 0], image[..., 1]), image[..., 2])
