"""FastSLAM 2.0, a step at a time: a particle filter with an EKF for each landmark.

Between scans the odometry is summed, with its covariance. At a scan each particle matches the
sightings to its own map, draws its pose from the odometry and those sightings together, is weighed
by how well it foresaw them, and corrects its landmarks.

With ``heavy_tails`` we depart from the paper in two ways. A sighting's error follows Student's t. A
labelled sighting that is far from its landmark counts against it, and does not move it. The paper's
optional pruning of landmarks that go unseen is left out: it needs the sensor's field of view.

Montemerlo, Thrun, Koller and Wegbreit (2003). FastSLAM 2.0. IJCAI, 1151-1156.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wearlab.arrays import Bools, Floats, Ints
from wearlab.methods.robot.particles import HEAVY, LABEL, SUPPORT, UNKNOWN, X, Y, accumulate, update
from wearlab.methods.robot.poses import composed

RESAMPLE_BELOW = 0.5  # effective particles, as a share of all
CONFIRMED = 3  # sightings that put a landmark with no label on the map


@dataclass(frozen=True)
class Model:
    """Standard deviations, and where the sensor sits. The defaults suit an iRobot Create."""

    # Position in m per root metre; heading in rad per root metre, and per root radian turned.
    motion_noise: tuple[float, ...] = (0.04, 0.06, 0.08)
    # Range in m and as a share of itself, which add; bearing in rad.
    sighting_noise: tuple[float, ...] = (0.03, 0.02, 0.02)
    sensor_offset_m: tuple[float, ...] = (0.0, 0.0)  # ahead, and to the left
    heavy_tails: bool = True


@dataclass(frozen=True, eq=False)
class Ancestry:
    """One particle's account of a whole log."""

    poses: Floats  # at each scan
    motions: Floats  # the odometry's change of pose before each scan, above its covariance
    sightings: Floats  # range, bearing, and their variances
    scans: Ints  # of each sighting
    matches: Ints  # each sighting's landmark
    places: Floats  # x and y of each landmark
    labels: Ints
    confirmed: Bools


class FastSlam:
    """It starts at the origin, facing along x. Ranges are distances from the sensor."""

    def __init__(self, model: Model, particles: int, seed: int) -> None:
        self.model = model
        self._random = np.random.default_rng(seed)
        self._poses = np.zeros((particles, 3))
        self._maps = np.zeros((particles, 0, LABEL + 1))
        self._sizes = np.zeros(particles, np.int64)
        self._log_weights = np.zeros(particles)
        self._motion = np.zeros((4, 3))  # since the last scan
        self._history: list[tuple[Floats, Floats, Floats, Ints, Ints]] = []

    def move(self, metres: ArrayLike, radians: ArrayLike) -> None:
        """One short step of odometry, or several in turn."""
        steps = np.column_stack([metres, radians]).astype(float, order="C")
        accumulate(self._motion, steps, np.array(self.model.motion_noise, float))

    def see(self, range_m: ArrayLike, bearing_rad: ArrayLike, label: ArrayLike = UNKNOWN) -> None:
        """The sightings of one moment. Labels count from 0, and none comes twice."""
        floor_m, share, bearing_sd_rad = self.model.sighting_noise
        scan = np.empty((np.size(range_m), HEAVY + 1))
        scan[:, HEAVY] = self.model.heavy_tails
        scan[:, 0], scan[:, 1], scan[:, 4] = range_m, bearing_rad, label
        scan[:, 2], scan[:, 3] = (floor_m + share * scan[:, 0]) ** 2, bearing_sd_rad**2
        parents = self._resample()
        if self._sizes.max() + len(scan) > self._maps.shape[1]:
            self._maps = np.pad(self._maps, [(0, 0), (0, len(scan) + 16), (0, 0)])
        matches = np.empty((len(parents), len(scan)), np.int32)
        state = self._poses, self._maps, self._sizes, self._log_weights, self._motion
        offset_m = np.array(self.model.sensor_offset_m, float)
        draws = self._random.standard_normal(self._poses.shape)
        update(*state, scan, offset_m, draws, matches, np.zeros((5, 6)))
        self._history.append((self._motion, scan, self._poses.copy(), matches, parents))
        self._motion = np.zeros((4, 3))

    def weigh(self, log_likelihood: Callable[[Floats], Floats]) -> None:
        """By other evidence from the moment of the last scan, given each particle's pose."""
        self._log_weights += log_likelihood(self._poses)

    @property
    def pose(self) -> Floats:
        """The particles' mean x, y and heading. The heading is not wrapped."""
        return composed(self._weights() @ self._poses, self._motion[0])

    @property
    def landmarks(self) -> Floats:
        """The likeliest particle's map: a row of label, x and y for each landmark."""
        rows = self._best_map()
        return rows[_confirmed(rows)][:, [LABEL, X, Y]]

    def ancestry(self) -> Ancestry:
        """Return the likeliest particle, traced back through its parents."""
        particle, rows, count = self._log_weights.argmax(), self._best_map(), len(self._history)
        poses, motions = np.empty((count, 3)), np.empty((count, 4, 3))
        seen = [np.empty((0, 6))]
        for k, (motion, scan, drawn, matches, parents) in reversed(list(enumerate(self._history))):
            poses[k], motions[k] = drawn[particle], motion
            seen.append(np.column_stack([scan[:, :4], [k] * len(scan), matches[particle]]))
            particle = parents[particle]
        sightings = np.vstack(seen[::-1])
        scans, matched = sightings[:, 4:].astype(int).T
        landmarks = rows[:, [X, Y]], rows[:, LABEL].astype(int), _confirmed(rows)
        return Ancestry(poses, motions, sightings[:, :4], scans, matched, *landmarks)

    def _best_map(self) -> Floats:
        best = self._log_weights.argmax()
        return self._maps[best, : self._sizes[best]]

    def _weights(self) -> Floats:
        weights = np.exp(self._log_weights - self._log_weights.max())
        return weights / weights.sum()

    def _resample(self) -> Ints:
        """Systematically. Survivors stay in place, so that few maps are copied."""
        weights, count = self._weights(), len(self._poses)
        parents = np.arange(count, dtype=np.int32)
        if 1 / (weights @ weights) < RESAMPLE_BELOW * count:
            drawn = weights.cumsum().searchsorted((parents + self._random.random()) / count)
            children = np.bincount(drawn.clip(max=count - 1), minlength=count)
            lost, copied = children == 0, parents.repeat(np.maximum(children - 1, 0))
            for each in (parents, self._poses, self._maps, self._sizes):
                each[lost] = each[copied]
            self._log_weights[:] = 0
        return parents


def _confirmed(rows: Floats) -> Bools:
    return (rows[:, LABEL] != UNKNOWN) | (rows[:, SUPPORT] >= CONFIRMED)
