"""A robot's body among a floor plan's walls, and what its sensors say. Points are x + iy, in m.

Speeds, noise and sight are the medians of mrclam's five robots, against motion capture; motion was
compared over 10 s. Unlike theirs, the errors here are independent and have no bias.
"""

import cmath
import math
from collections.abc import Iterable, Iterator

import numpy as np
from scipy.ndimage import minimum_filter

from wearlab.arrays import Bools, Floats, Ints
from wearlab.methods.camera.video import Frame

RADIUS_M = 0.18  # a TurtleBot 2's, as in Lee's paper
PERSON_RADIUS_M = 0.2
STEP_M, STEP_RAD = 0.067, 0.56  # the most in a second, which is also the time between scans
_HALF_VIEW_RAD = 0.55
_SIGHT_M = (1.2, 7.1)
_RANGE_SD_M, _BEARING_SD_RAD = 0.17, 0.009
_DISTANCE_SD = 0.092  # m per root metre
_DRIFT_SD, _TURN_SD = 0.064, 0.107  # rad per root metre, and per root radian
_M2_A_LANDMARK = 8.0  # 15 in a room of 15 by 8 m
_BEAMS_RAD = np.linspace(-_HALF_VIEW_RAD, _HALF_VIEW_RAD, 9)  # of the depth camera
_HEIGHT, _WIDTH, FOCAL_PX = 96, 128, 196.0  # of the face camera: small, since pixels cost time
_PORTRAIT_PX_A_METRE = 330  # makes the head of `face.render` 16 cm wide


class Body:
    """Holds the truth. The plan's lower left corner is at zero, and its lowest row is first."""

    def __init__(
        self, free: Bools, cell_m: float, pose: tuple[complex, float], person: complex, seed: int
    ) -> None:
        self.place, self.heading_rad = pose
        self._free, self._cell_m, self._person = np.pad(free, 1), cell_m, person
        self._random = np.random.default_rng(seed)
        rows, columns = np.nonzero(free)
        chosen = self._random.choice(len(rows), round(len(rows) * cell_m**2 / _M2_A_LANDMARK))
        self.landmarks = (columns[chosen] + 0.5 + 1j * (rows[chosen] + 0.5)) * cell_m
        self._along_m = np.arange(0, _SIGHT_M[1], cell_m / 2)
        self._reach = math.ceil(RADIUS_M / cell_m)  # in cells
        self._roomy = minimum_filter(free, 2 * self._reach + 1, mode="constant")

    def drive(self, metres: float, radians: float) -> None:
        """The wheels are told this, and do something near it."""
        slip, skid = self._random.standard_normal(2)
        radians += skid * math.sqrt(_DRIFT_SD**2 * abs(metres) + _TURN_SD**2 * abs(radians))
        metres += slip * _DISTANCE_SD * math.sqrt(abs(metres))
        self.place += cmath.rect(metres, self.heading_rad + radians / 2)
        self.heading_rad += radians

    @property
    def collided(self) -> bool:
        """Whether its disc touches the person, or a cell that is not free."""
        if abs(self._person - self.place) < RADIUS_M + PERSON_RADIUS_M:
            return True
        x, y = self.place.real, self.place.imag
        row, column = int(y // self._cell_m), int(x // self._cell_m)
        if min(row, column) >= 0 and self._roomy[row : row + 1, column : column + 1].any():
            return False
        around = np.arange(-self._reach, self._reach + 1) + 0.5
        across, up = ((around + each // self._cell_m) * self._cell_m for each in (x, y))
        dx, dy = (np.maximum(abs(each) - self._cell_m / 2, 0) for each in (across - x, up - y))
        touched = np.hypot(dx, dy[:, None]) < RADIUS_M
        return bool((touched & ~self._is_free(across + 1j * up[:, None])).any())

    def sightings(self) -> tuple[Floats, Floats, Ints]:
        """Range, bearing and label of each landmark in view that no wall hides."""
        away = (self.landmarks - self.place) * cmath.rect(1, -self.heading_rad)
        range_m, bearing_rad = abs(away), np.angle(away)
        (near,) = np.nonzero(_in_sight(range_m) & (abs(bearing_rad) < _HALF_VIEW_RAD))
        seen = near[self._walls_m(bearing_rad[near]) > range_m[near]] if len(near) else near
        return *self._noisy(range_m[seen], bearing_rad[seen]), seen

    def depths(self) -> tuple[Floats, Floats]:
        """Range and bearing of the wall that each beam meets, if it is in sight."""
        range_m = self._walls_m(_BEAMS_RAD)
        seen = _in_sight(range_m)
        return self._noisy(range_m[seen], _BEAMS_RAD[seen])

    def film(self, portraits: Iterable[Frame]) -> Iterator[Frame]:
        """Each portrait where the camera would see the person, who faces it, at its height."""
        away = (self._person - self.place) * cmath.rect(1, -self.heading_rad)
        visible = away.real > 0 and self._walls_m(np.angle([away]))[0] > abs(away)
        ahead_m = max(away.real, RADIUS_M)
        down_m, right_m = ((np.arange(n) - n / 2) * ahead_m / FOCAL_PX for n in (_HEIGHT, _WIDTH))
        for portrait in portraits:
            height, width, _ = portrait.shape
            rows = np.floor(down_m * _PORTRAIT_PX_A_METRE + height / 2).astype(int)
            columns = np.floor((right_m + away.imag) * _PORTRAIT_PX_A_METRE + width / 2).astype(int)
            # The nearest pixel, since a mean of several would take the camera's noise away.
            # The portrait's edges are its backdrop, which so fills the rest.
            yield portrait.take(rows, 0, mode="clip").take(columns * visible, 1, mode="clip")

    def _walls_m(self, bearing_rad: Floats) -> Floats:
        rays = np.exp(1j * (self.heading_rad + bearing_rad))[:, None] * self._along_m
        blocked = ~self._is_free(self.place + rays)
        return np.where(blocked.any(axis=1), self._along_m[blocked.argmax(axis=1)], np.inf)

    def _is_free(self, points: Floats) -> Bools:
        cells = [(part / self._cell_m + 1).astype(int) for part in (points.imag, points.real)]
        return self._free.take(np.ravel_multi_index(cells, self._free.shape, mode="clip"))

    def _noisy(self, range_m: Floats, bearing_rad: Floats) -> tuple[Floats, Floats]:
        errors = self._random.standard_normal((2, len(range_m)))
        return range_m + _RANGE_SD_M * errors[0], bearing_rad + _BEARING_SD_RAD * errors[1]


def _in_sight(range_m: Floats) -> Bools:
    return (range_m > _SIGHT_M[0]) & (range_m < _SIGHT_M[1])
