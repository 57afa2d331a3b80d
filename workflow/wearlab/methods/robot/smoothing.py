"""The likeliest path and map given a whole log, starting from one particle's.

Resampling soon leaves all particles with one early path, and later sightings cannot correct it.
Least squares over all poses and landmarks can, given the particle's matches and a start as near as
its own. The steps are Gauss-Newton's, reweighted for Student's t.

Dellaert and Kaess (2006). Square root SAM. International Journal of Robotics Research 25(12).
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from wearlab.arrays import Floats, Ints
from wearlab.methods.robot.fastslam import Ancestry
from wearlab.methods.robot.particles import DEGREES_OF_FREEDOM
from wearlab.methods.robot.poses import between, rotated, wrapped

MOST_STEPS = 12
SETTLED = 1e-3  # the share of the cost that a step must save
LEAST_MOTION_SD = 1e-4  # in m and rad, for a robot that stood still

Linearised = tuple[Floats, sparse.csr_array, float]  # whitened errors, their slopes, and the cost


def smoothed(run: Ancestry, sensor_offset_m: tuple[float, ...]) -> Ancestry:
    if not len(run.poses):
        return run
    covariances = run.motions[:, 1:] + LEAST_MOTION_SD**2 * np.eye(3)
    whitening = np.linalg.inv(np.linalg.cholesky(covariances))

    def linearised(run: Ancestry) -> Linearised:
        moved, seen = _odometry(run, whitening), _sightings(run, np.array(sensor_offset_m))
        return np.r_[moved[0], seen[0]], sparse.vstack([moved[1], seen[1]]), moved[2] + seen[2]

    errors, slopes, cost = linearised(run)
    for _ in range(MOST_STEPS):
        step, before = _solve(slopes, errors), cost
        for share in (1, 0.3, 0.1):
            moved = _stepped(run, share * step)
            if (found := linearised(moved))[2] < cost:
                run, (errors, slopes, cost) = moved, found
                break
        if cost >= (1 - SETTLED) * before:
            break
    return run


def _odometry(run: Ancestry, whitening: Floats) -> Linearised:
    """Each pose against the one before it. The first follows the origin, which is fixed."""
    starts = np.vstack([np.zeros(3), run.poses[:-1]])
    change = between(starts, run.poses)
    errors = (whitening @ (change - run.motions[:, 0])[..., None]).ravel()
    by_end = between(starts[:, None] * [0, 0, 1], starts[:, None] * [0, 0, 1] + np.eye(3))
    by_end = by_end.transpose(0, 2, 1)
    by_start = -by_end
    by_start[:, 0, 2], by_start[:, 1, 2], by_start[0] = change[:, 1], -change[:, 0], 0
    columns = np.maximum(3 * np.arange(len(starts))[:, None] + np.arange(-3, 3), 0)
    slopes = whitening @ np.concatenate([by_start, by_end], axis=2)
    return errors, _sparse(slopes, columns, run), errors @ errors


def _sightings(run: Ancestry, offset_m: Floats) -> Linearised:
    poses = run.poses[run.scans]
    arm = rotated(offset_m, poses[:, 2])
    dx, dy = (run.places[run.matches] - poses[:, :2] - arm).T
    range_m = np.hypot(dx, dy).clip(1e-6)
    errors = np.column_stack([range_m, np.arctan2(dy, dx) - poses[:, 2]]) - run.sightings[:, :2]
    errors[:, 1] = wrapped(errors[:, 1])
    by_place = np.array([[dx, dy] / range_m, [-dy, dx] / range_m**2]).transpose(2, 0, 1)
    by_heading = by_place @ rotated(arm, -np.pi / 2)[..., None] - [[0], [1]]

    variances = run.sightings[:, 2:4]
    surprise = 1 + (errors**2 / variances).sum(axis=1, keepdims=True) / DEGREES_OF_FREEDOM
    weights = 1 / np.sqrt(variances * surprise)
    slopes = np.concatenate([-by_place, by_heading, by_place], axis=2) * weights[..., None]
    pose_columns = 3 * run.scans[:, None] + np.arange(3)
    columns = np.hstack([pose_columns, run.poses.size + 2 * run.matches[:, None] + np.arange(2)])
    cost = DEGREES_OF_FREEDOM * np.log(surprise).sum()
    return (errors * weights).ravel(), _sparse(slopes, columns, run), cost


def _sparse(blocks: Floats, columns: Ints, run: Ancestry) -> sparse.csr_array:
    """Return the blocks one below another. The unknowns are the poses, then the landmarks."""
    count, height, width = blocks.shape
    entries = blocks.ravel(), columns.repeat(height, axis=0).ravel()
    shape = count * height, run.poses.size + run.places.size
    return sparse.csr_array((*entries, np.arange(0, blocks.size + 1, width)), shape)


def _solve(slopes: sparse.csr_array, errors: Floats) -> Floats:
    normal = sparse.csc_array(slopes.T @ slopes + 1e-9 * sparse.eye_array(slopes.shape[1]))
    factors = splu(normal, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return factors.solve(-(slopes.T @ errors))


def _stepped(run: Ancestry, step: Floats) -> Ancestry:
    poses, places = np.split(step, [run.poses.size])
    return replace(
        run, poses=run.poses + poses.reshape(-1, 3), places=run.places + places.reshape(-1, 2)
    )
