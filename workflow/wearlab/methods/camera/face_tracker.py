"""Find a face now and then with scikit-image's LBP cascade, and follow it in between."""

from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np
from scipy.fft import irfft2, next_fast_len, rfft2

from wearlab.arrays import Floats
from wearlab.methods.camera.video import Frame

# Ours; the records that they were chosen on, if any, are not known.
_DETECT_EVERY_S = 1.0
_UNCONFIRMED_S = 5.0  # how long a face is followed without the detector seeing it again
_LEAST_MATCH = 0.6
_FLAT = 1e-8  # what rounding leaves of the power of a blank picture
_LEAST_SIDE = 24  # the cascade's own window
_SAME_FACE = 0.5  # in sides of the box: a detection this near is the face being followed
_SAME_BOX = 0.2  # and one this near leaves the box where it is
_SAME_SIZE = (0.67, 1.5)
_SCALE_STEP = 1.15
_FACES_A_FRAME = 6  # the smallest face that is sought is a sixth of the largest
_MARGINS_A_SIDE = 5  # a box's margin is a fifth of its side
_REACHES_A_SIDE = 4  # a face is followed within a quarter of its side


class Box(NamedTuple):
    top: int
    left: int
    side: int

    def of(self, image: Floats) -> Floats:
        return image[self.top : self.top + self.side, self.left : self.left + self.side]

    def distance(self, other: "Box") -> float:
        """Between the centres, in sides of this box."""
        grown = (other.side - self.side) / 2
        down, across = other.top - self.top + grown, other.left - self.left + grown
        return float(np.hypot(down, across)) / self.side


class Tracker:
    """Starts on the largest face and stays with it.

    Noise can look like a face for one frame, so a track is trusted only once two detections in a
    row have agreed on it.
    """

    def __init__(self) -> None:
        self.track = 0  # the number of the latest
        self.trusted: set[int] = set()
        self._box: Box | None = None
        self._template: Floats = np.empty((0, 0))
        self._tried_s = self._seen_s = -np.inf

    def follow(self, time_s: float, frame: Frame) -> Frame | None:
        """The face in this frame, without the sides of its box, which hold hair and background."""
        grey = frame[..., 1] / 255.0
        if self._box is not None:
            confirmed = time_s - self._seen_s <= _UNCONFIRMED_S
            self._box = _matched(grey, self._template, self._box) if confirmed else None
            if self._box is None:
                return None  # a gap, so that the next face is not joined to this one
        if time_s - self._tried_s >= _DETECT_EVERY_S:
            self._detect(time_s, grey)
        if self._box is None:
            return None
        margin = self._box.side // _MARGINS_A_SIDE
        return self._box.of(frame)[:, margin:-margin]

    def _detect(self, time_s: float, grey: Floats) -> None:
        seen_last_time, self._tried_s = self._seen_s == self._tried_s, time_s
        held = self._box
        faces = [face for face in detect(grey) if held is None or held.distance(face) < _SAME_FACE]
        if not faces:
            return
        box = max(faces, key=lambda face: face.side)
        # Detections jitter, and each jump of the box is a step in colour larger than the pulse.
        if (
            held is not None
            and held.distance(box) < _SAME_BOX
            and _SAME_SIZE[0] < box.side / held.side < _SAME_SIZE[1]
        ):
            box = held
        if held is None:
            self.track += 1
        elif seen_last_time and box is held:
            self.trusted.add(self.track)
        self._box, self._template, self._seen_s = box, box.of(grey).copy(), time_s


def detect(grey: Floats) -> list[Box]:
    """Upright frontal faces of at least a sixth of the image's shorter side."""
    height, width = grey.shape
    largest = min(height, width)
    if largest < _LEAST_SIDE:
        return []
    least = max(largest // _FACES_A_FRAME, _LEAST_SIDE)
    found = _cascade().detect_multi_scale(grey, _SCALE_STEP, 1, (least, least), (largest, largest))
    boxes = [(int(face["r"]), int(face["c"]), int(face["width"])) for face in found]
    return [Box(top, left, min(side, height - top, width - left)) for top, left, side in boxes]


def _matched(grey: Floats, template: Floats, box: Box) -> Box | None:
    """Where the template has moved to, by normalised correlation, which ignores the light."""
    reach = box.side // _REACHES_A_SIDE
    top, left = max(box.top - reach, 0), max(box.left - reach, 0)
    area = grey[top : box.top + box.side + reach, left : box.left + box.side + reach]
    if min(area.shape) < box.side:
        return None
    match = correlations(area, template)
    down, across = np.unravel_index(match.argmax(), match.shape)
    moved = Box(top + int(down), left + int(across), box.side)
    return moved if match.max() >= _LEAST_MATCH else None


def correlations(area: Floats, template: Floats) -> Floats:
    """As scikit-image's ``match_template``, whose padding makes it 6 to 13 times slower."""
    side, centred = len(template), template - template.mean()
    shape = [next_fast_len(length, real=True) for length in area.shape]
    products = irfft2(rfft2(area, shape) * rfft2(centred, shape).conj(), shape)
    totals = np.pad([area, area**2], ((0, 0), (1, 0), (1, 0))).cumsum(axis=1)
    totals = (totals[:, side:] - totals[:, :-side]).cumsum(axis=2)
    sums, squares = totals[..., side:] - totals[..., :-side]
    power = (squares - sums**2 / side**2) * np.square(centred).sum()
    inside = products[: len(power), : power.shape[1]]
    return np.asarray(inside / np.sqrt(np.where(power > _FLAT, power, np.inf)))


@cache
def _cascade() -> Any:
    from skimage.feature import Cascade

    # By its path, since skimage.data's own function may try to download it.
    return Cascade(str(files("skimage") / "data" / "lbpcascade_frontalface_opencv.xml"))
