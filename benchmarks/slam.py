"""``wearlab.slam`` on MRCLAM: beside gtsam, and with a calibration that has not seen the robot.

Run: python benchmarks/slam.py [seeds]. It needs `pip install gtsam`, and the mrclam set in
resources/ or WEARLAB_MIRROR. gtsam gets the same calibration and noise, with Huber's loss, and
starts from FastSLAM's answer; its seconds include that start.
"""

from timing import DATA  # isort: skip

import sys
import time
from collections.abc import Callable

import gtsam
import numpy as np
import pandas as pd
from gtsam.symbol_shorthand import L, X

from wearlab.arrays import Floats
from wearlab.cohort import Signal
from wearlab.datasets import mrclam
from wearlab.methods.robot.fastslam import Model
from wearlab.methods.robot.log import checked_odometry, checked_sightings
from wearlab.methods.robot.mapping import (
    DEPTH_BIAS,
    ODOMETRY_BIAS,
    SlamResult,
    as_distances,
    slam,
    steps,
)
from wearlab.methods.robot.particles import accumulate
from wearlab.methods.robot.poses import between, wrapped
from wearlab.methods.robot.scores import XY, map_score, path_score

Log = dict[str, pd.DataFrame]


def read(robot: str) -> Log:
    items = mrclam.load(DATA / "mrclam", robot)
    log = {
        s.kind: pd.DataFrame(s.values, columns=list(s.channels)).assign(time_s=s.time)
        for s in (item.stream for item in items if isinstance(item, Signal))
    }
    odometry = log["odometry"] = checked_odometry(log["odometry"])
    return log | {"sightings": checked_sightings(log["sightings"], *odometry.time_s.iloc[[0, -1]])}


def poses_at(path: pd.DataFrame, time_s: Floats) -> Floats:
    columns = path.x_m, path.y_m, np.unwrap(path.heading_rad)
    return np.column_stack([np.interp(time_s, path.time_s, column) for column in columns])


def calibration(log: Log) -> Floats:
    """``odometry_bias`` and then ``depth_bias``, by least squares against motion capture."""
    time_s = np.arange(1, log["odometry"].time_s.max(), 1.0)
    turned = wrapped(np.diff(poses_at(log["pose"], time_s)[:, 2]))
    fits = []
    for delay_s in np.arange(0, 0.5, 0.01):
        logged = np.column_stack(steps(log["odometry"], time_s, (delay_s, 1, 0))[::-1])
        slopes, misfit = np.linalg.lstsq(logged, turned)[:2]
        fits.append((misfit[0], delay_s, *slopes))
    seen = log["sightings"]
    places = log["landmarks"].set_index("landmark").loc[seen.landmark, XY].assign(heading_rad=0.0)
    depth_m = between(poses_at(log["pose"], seen.time_s.to_numpy()), places.to_numpy())[:, 0]
    near = (seen.range_m - depth_m).abs() < 0.5  # not a misread barcode
    return np.r_[min(fits)[1:], np.polyfit(depth_m[near], seen.range_m[near], 1)[::-1]]


def by_gtsam(log: Log, seed: int) -> SlamResult:
    start = slam(log["odometry"], log["sightings"], seed=seed, method="fastslam")
    seen, noise = as_distances(log["sightings"], "depth", DEPTH_BIAS), gtsam.noiseModel
    logged_s = log["odometry"].time_s.to_numpy()
    node_s = np.union1d(np.r_[logged_s[::30], logged_s[-1]], seen.time_s)
    time_s = np.union1d(logged_s, node_s)
    moves = np.column_stack(steps(log["odometry"], time_s, ODOMETRY_BIAS))

    graph, values = gtsam.NonlinearFactorGraph(), gtsam.Values()
    graph.add(gtsam.PriorFactorPose2(X(0), gtsam.Pose2(), noise.Isotropic.Sigma(3, 1e-4)))
    for k, own in enumerate(np.split(moves, time_s.searchsorted(node_s[1:-1]))):
        motion = np.zeros((4, 3))
        accumulate(motion, own, np.array(Model.motion_noise))
        change = gtsam.Pose2(*motion[0])
        to_end = np.eye(3)  # gtsam takes the error in the later pose's frame
        to_end[:2, :2] = change.rotation().matrix().T
        spread = noise.Gaussian.Covariance(to_end @ motion[1:] @ to_end.T + 1e-8 * np.eye(3))
        graph.add(gtsam.BetweenFactorPose2(X(k), X(k + 1), change, spread))
    floor_m, share, bearing_sd_rad = Model.sighting_noise
    for k, row in zip(node_s.searchsorted(seen.time_s), seen.itertuples(), strict=True):
        sds = noise.Diagonal.Sigmas(np.array([bearing_sd_rad, floor_m + share * row.range_m]))
        huber = noise.Robust.Create(noise.mEstimator.Huber.Create(1.345), sds)
        ends, bearing = (X(int(k)), L(int(row.landmark))), gtsam.Rot2(row.bearing_rad)
        graph.add(gtsam.BearingRangeFactor2D(*ends, bearing, row.range_m, huber))
    for k, pose in enumerate(poses_at(start.path, node_s)):
        values.insert(X(k), gtsam.Pose2(*pose))
    names = start.landmarks.landmark.astype(int)
    for name, place in zip(names, start.landmarks[XY].to_numpy(), strict=True):
        values.insert(L(name), place.copy())

    found = gtsam.LevenbergMarquardtOptimizer(graph, values).optimize()
    path = pd.DataFrame(gtsam.utilities.extractPose2(found)[:, :2], columns=XY)
    places = pd.DataFrame([found.atPoint2(L(name)) for name in names], columns=XY)
    return SlamResult(path.assign(time_s=node_s), places.assign(landmark=names))


def main(seeds: int) -> None:
    if not (DATA / "mrclam").is_dir():
        sys.exit(f"{DATA / 'mrclam'} is missing: run `make results` or set WEARLAB_MIRROR.")
    logs = [read(robot) for robot in mrclam.subjects()]
    fits = np.array([calibration(log) for log in logs])
    print("odometry_bias and depth_bias of each robot, and their mean:")
    print(np.vstack([fits, fits.mean(axis=0)]).round(3))

    def ours(k: int, seed: int, bias: Floats) -> SlamResult:
        log, biases = logs[k], {"odometry_bias": bias[:3], "depth_bias": bias[3:]}
        return slam(log["odometry"], log["sightings"], seed=seed, **biases)

    methods: dict[str, Callable[[int, int], SlamResult]] = {
        "ours": lambda k, seed: ours(k, seed, np.r_[ODOMETRY_BIAS, DEPTH_BIAS]),
        "ours, robot held out": lambda k, seed: ours(k, seed, np.delete(fits, k, 0).mean(axis=0)),
        "ours, uncalibrated": lambda k, seed: ours(k, seed, np.array([0, 1, 0, 0, 1])),
        "gtsam": lambda k, seed: by_gtsam(logs[k], seed),
    }
    slam(logs[0]["odometry"], logs[0]["sightings"][:9])  # to compile
    rows = []
    for name, method in methods.items():
        for k, seed in np.ndindex(len(logs), seeds):
            started = time.process_time()
            result = method(k, seed)
            row = {"method": name, "cpu_s": time.process_time() - started}
            row |= path_score(result.path, logs[k]["pose"])
            rows.append(row | map_score(result.landmarks, logs[k]["landmarks"], True))
    print(f"Means of {len(logs)} runs and {seeds} seeds:")
    print(pd.DataFrame(rows).groupby("method", sort=False).mean().round(3).to_string())


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 3)
