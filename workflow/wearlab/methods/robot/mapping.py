"""A robot's path and map from its whole log: ``wearlab.slam``."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats, Ints, whole
from wearlab.errors import InputError, suggest
from wearlab.methods.robot.fastslam import Ancestry, FastSlam, Model
from wearlab.methods.robot.log import checked_odometry, checked_sightings, numbers
from wearlab.methods.robot.particles import UNKNOWN
from wearlab.methods.robot.poses import between, composed, dead_reckoning, rotated, wrapped
from wearlab.methods.robot.smoothing import smoothed

# Means over the five robots of MRCLAM's set 6, against motion capture: benchmarks/slam.py.
ODOMETRY_BIAS = (0.23, 0.94, -0.04)
DEPTH_BIAS = (0.046, 1.024)
METHODS = ("smoothed", "fastslam")
WIDEST_CAMERA_RAD = 1.0  # either side of straight ahead


@dataclass(frozen=True, eq=False)
class SlamResult:
    path: pd.DataFrame  # time_s, x_m, y_m, heading_rad
    landmarks: pd.DataFrame  # landmark, x_m, y_m


def slam(
    odometry: Any,
    sightings: Any,
    *,
    particles: int = 100,
    seed: int = 0,
    method: str = "smoothed",
    motion_noise: tuple[float, ...] = Model.motion_noise,
    sighting_noise: tuple[float, ...] = Model.sighting_noise,
    sensor_offset_m: tuple[float, ...] = Model.sensor_offset_m,
    range_model: str = "auto",
    odometry_bias: tuple[float, ...] = ODOMETRY_BIAS,
    depth_bias: tuple[float, ...] = DEPTH_BIAS,
) -> SlamResult:
    """Where a robot went and where its landmarks are, by FastSLAM.

    ``odometry`` has ``time_s``, ``speed_m_s`` and ``turn_rad_s``, and each row holds until the
    next. ``sightings`` has ``time_s``, ``range_m``, ``bearing_rad`` (anticlockwise from straight
    ahead) and, where known, ``landmark``. Landmarks must stand still. Those with no name are
    matched by position, and are numbered once seen three times. Incomplete rows, and sightings
    outside the odometry's times, are left out.

    The path is the sensor's, at the odometry's times. It starts at the origin, facing along x.

    ``method`` is "fastslam" for FastSLAM 2.0 as published, or "smoothed" for ours, which allows for
    gross errors and then refits path and map to the whole log. The other keywords describe the
    robot, and their defaults suit MRCLAM's iRobot Creates:

    - ``motion_noise``: SDs of position in m per root metre, and of heading in rad per root metre
      and per root radian turned.
    - ``sighting_noise``: SDs of range in m and as a share of itself, which add; of bearing in rad.
    - ``sensor_offset_m``: ahead of the point that the odometry describes, and to its left.
    - ``range_model``: "distance", or "depth" along a camera's axis. "auto" takes depth if 99% of
      bearings are within 1 rad of straight ahead.
    - ``odometry_bias``: the seconds by which motion lags the log, the true turn per radian logged,
      and the drift in rad per metre. ``(0, 1, 0)`` takes the log as it is.
    - ``depth_bias``: the offset in m and the scale of a logged depth. ``(0, 1)`` is none.
    """
    if method not in METHODS:
        raise InputError(f"method is {method!r}", suggest(str(method), METHODS))
    model = Model(
        numbers(motion_noise, "motion_noise", 3, least=0),
        numbers(sighting_noise, "sighting_noise", 3, least=0),
        numbers(sensor_offset_m, "sensor_offset_m", 2),
        heavy_tails=method == "smoothed",
    )
    if not (sum(model.sighting_noise[:2]) and model.sighting_noise[2]):
        raise InputError("sighting_noise is zero for range or bearing", "Give each some noise.")
    robot = FastSlam(model, whole(particles, "particles", 1), whole(seed, "seed", 0))
    odometry = checked_odometry(odometry)
    logged_s = odometry.time_s.to_numpy()
    seen = checked_sightings(sightings, logged_s[0], logged_s[-1])
    seen = as_distances(seen, range_model, numbers(depth_bias, "depth_bias", 2))
    time_s = np.union1d(logged_s, seen.time_s)
    metres, radians = steps(odometry, time_s, numbers(odometry_bias, "odometry_bias", 3))
    labels, names = pd.factorize(seen.landmark)

    scans, firsts = np.unique(time_s.searchsorted(seen.time_s), return_index=True)
    range_m, bearing_rad = seen.range_m.to_numpy(), seen.bearing_rad.to_numpy()
    for moved, own in zip(_slices([0, *scans]), _slices([*firsts, len(seen)]), strict=True):
        robot.move(metres[moved], radians[moved])
        robot.see(range_m[own], bearing_rad[own], labels[own])
    run = robot.ancestry()
    if method == "smoothed":
        run = smoothed(run, model.sensor_offset_m)

    path = _filled_in(dead_reckoning(metres, radians), scans, run.poses)
    path, sensor_m = path[time_s.searchsorted(logged_s)], np.array(model.sensor_offset_m)
    path[:, :2] += rotated(sensor_m, path[:, 2]) - sensor_m
    run = replace(run, places=run.places - sensor_m)
    columns = {"x_m": path[:, 0], "y_m": path[:, 1], "heading_rad": wrapped(path[:, 2])}
    return SlamResult(pd.DataFrame({"time_s": logged_s} | columns), _named(run, names))


def as_distances(seen: pd.DataFrame, range_model: str, bias: tuple[float, ...]) -> pd.DataFrame:
    """A camera that judges range by size gives the depth along its axis."""
    if range_model not in (models := ("auto", "depth", "distance")):
        raise InputError(f"range_model is {range_model!r}", suggest(str(range_model), models))
    ahead = np.abs(wrapped(seen.bearing_rad.to_numpy())) < WIDEST_CAMERA_RAD
    if range_model == "distance" or (range_model == "auto" and (~ahead).sum() > 0.01 * len(seen)):
        return seen
    if bias[1] <= 0:
        raise InputError(f"depth_bias has a scale of {bias[1]:g}", "Give one above zero.")
    seen = seen.assign(range_m=(seen.range_m - bias[0]) / bias[1] / np.cos(seen.bearing_rad))
    return seen[(seen.range_m > 0) & (np.cos(seen.bearing_rad) > 0)]


def steps(
    odometry: pd.DataFrame, time_s: Floats, bias: tuple[float, ...] = (0, 1, 0)
) -> tuple[Floats, Floats]:
    """Return the metres driven and radians turned between times. Each row holds until the next."""
    delay_s, turn_scale, drift_rad_m = bias
    logged_s = odometry.time_s.to_numpy()
    metres, radians = (
        np.diff(
            np.interp(time_s - delay_s, logged_s, np.r_[0, np.cumsum(rate * np.diff(logged_s))])
        )
        for rate in odometry[["speed_m_s", "turn_rad_s"]].to_numpy()[:-1].T
    )
    return metres, turn_scale * radians + drift_rad_m * metres


def _slices(edges: list[Any]) -> list[slice]:
    return [slice(*ends) for ends in pairwise(edges)]


def _filled_in(reckoned: Floats, scans: Ints, poses: Floats) -> Floats:
    """Between scans: dead reckoning from the last, blended with that back from the next."""
    scans, poses = np.r_[0, scans], np.vstack([np.zeros(3), poses])
    last = scans.searchsorted(np.arange(len(reckoned)), "right") - 1
    following = np.minimum(last + 1, len(scans) - 1)
    forward, backward = (
        composed(poses[k], between(reckoned[scans[k]], reckoned)) for k in (last, following)
    )
    moved = np.r_[0, np.linalg.norm(np.diff(reckoned, axis=0), axis=1).cumsum()]
    done, gap = moved - moved[scans[last]], moved[scans[following]] - moved[scans[last]]
    share = np.divide(done, gap, out=np.zeros_like(gap), where=gap > 0)
    return forward + share[:, None] * (backward - forward)


def _named(run: Ancestry, names: pd.Index) -> pd.DataFrame:
    """Those with a name, then the confirmed others, numbered above any name that is a number."""
    named = run.labels != UNKNOWN
    given, others = names[run.labels[named]], run.places[run.confirmed & ~named]
    first = int(pd.to_numeric(pd.Series([-1, *names]), errors="coerce").max()) + 1
    order = np.argsort(given if given.dtype.kind in "iuf" else given.astype(str))
    x_m, y_m = np.vstack([run.places[named][order], others]).T
    landmark = [*given[order], *range(first, first + len(others))]
    return pd.DataFrame({"landmark": landmark, "x_m": x_m, "y_m": y_m})
