"""Where a robot believes it is on a floor plan, and how it steers from there.

Lee's robot is given a map with its start and goal, and runs FastSLAM "with respect to the initial
map". The paper says no more, so the rest is ours: the particles are also weighed by how near the
plan's walls a depth camera's points fall, and the route is followed by pure pursuit.
"""

import cmath
import math
from functools import partial

import numpy as np

from wearlab.arrays import Complexes, Floats, Ints
from wearlab.methods.robot.fastslam import FastSlam, Model
from wearlab.methods.robot.grid import Grid

_PARTICLES = 200
_WALL_SD_M = 0.2  # the scale of Student's t for a depth point's distance from a wall
_WALL_FREEDOM = 4.0  # its degrees of freedom
_LOOK_AHEAD_M = 0.4  # the robot steers for the route's first point beyond this distance
_THERE_M = 0.1  # within this distance, it has arrived
_ON_THE_SPOT_RAD = 0.6  # it turns without driving while the route is further round than this


class Localiser:
    """From a known start. While it is shown nothing, it is dead reckoning."""

    def __init__(self, grid: Grid, place: complex, heading_rad: float, seed: int) -> None:
        self._grid, self._start, self._start_rad = grid, place, heading_rad
        self._slam = FastSlam(Model(), _PARTICLES, seed)

    @property
    def pose(self) -> tuple[complex, float]:
        place, heading_rad = self._on_plan(self._slam.pose)
        return complex(place), float(heading_rad)

    @property
    def landmarks(self) -> tuple[Ints, Complexes]:
        """The label and the place of each that it has mapped."""
        mapped = self._slam.landmarks
        return mapped[:, 0].astype(int), self._placed(mapped[:, 1], mapped[:, 2])

    def move(self, metres: float, radians: float) -> None:
        self._slam.move(metres, radians)

    def see_landmarks(self, range_m: Floats, bearing_rad: Floats, label: Ints) -> None:
        self._slam.see(range_m, bearing_rad, label)

    def see_walls(self, range_m: Floats, bearing_rad: Floats) -> None:
        """Depths of the same moment as the last landmarks."""
        self._slam.weigh(partial(self._fit_to_walls, range_m * np.exp(1j * bearing_rad)))

    def _fit_to_walls(self, seen: Complexes, poses: Floats) -> Floats:
        places, headings_rad = self._on_plan(poses)
        points = places[:, None] + np.exp(1j * headings_rad)[:, None] * seen
        misfit = (self._grid.to_wall_m(points) / _WALL_SD_M) ** 2 / _WALL_FREEDOM
        return -(_WALL_FREEDOM + 1) / 2 * np.log1p(misfit).sum(axis=1)

    def _on_plan(self, poses: Floats) -> tuple[Complexes, Floats]:
        return self._placed(poses[..., 0], poses[..., 1]), self._start_rad + poses[..., 2]

    def _placed(self, x_m: Floats, y_m: Floats) -> Complexes:
        return self._start + (x_m + 1j * y_m) * cmath.rect(1, self._start_rad)


class Pursuit:
    """Steers along an arc to the route's first point that is far enough ahead."""

    def __init__(self, route: Complexes, step_m: float, step_rad: float) -> None:
        self._route, self._next, self._step_m, self._step_rad = route, 0, step_m, step_rad

    def step(self, place: complex, heading_rad: float) -> tuple[float, float] | None:
        """Return the metres and radians to drive next; None at the goal."""
        last = len(self._route) - 1
        while self._next < last and abs(self._route[self._next] - place) < _LOOK_AHEAD_M:
            self._next += 1
        range_m, bearing_rad = cmath.polar(
            (self._route[self._next] - place) * cmath.rect(1, -heading_rad)
        )
        if range_m < _THERE_M:
            return None
        if abs(bearing_rad) > _ON_THE_SPOT_RAD:
            return 0.0, math.copysign(self._step_rad, bearing_rad)
        radians = 2 * self._step_m * math.sin(bearing_rad) / range_m
        return self._step_m, min(max(radians, -self._step_rad), self._step_rad)
