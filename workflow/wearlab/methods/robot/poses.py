"""Poses in the plane. The last axis of each holds x, y and the heading."""

import numpy as np

from wearlab.arrays import Floats


def wrapped(angle_rad: Floats) -> Floats:
    return (angle_rad + np.pi) % (2 * np.pi) - np.pi


def rotated(points: Floats, angle_rad: Floats | float) -> Floats:
    x, y, cos, sin = points[..., 0], points[..., 1], np.cos(angle_rad), np.sin(angle_rad)
    return np.stack([cos * x - sin * y, sin * x + cos * y], axis=-1)


def composed(pose: Floats, change: Floats) -> Floats:
    """Where a change, given in the pose's own frame, leads."""
    return pose + np.concatenate([rotated(change, pose[..., 2]), change[..., 2:]], axis=-1)


def between(start: Floats, end: Floats) -> Floats:
    """Return the change that leads from one pose to another."""
    change = end - start
    return np.concatenate([rotated(change, -start[..., 2]), change[..., 2:]], axis=-1)


def dead_reckoning(metres: Floats, radians: Floats) -> Floats:
    """Return the origin, and the pose after each step."""
    midway_rad = radians.cumsum() - radians / 2
    steps = np.column_stack([metres * np.cos(midway_rad), metres * np.sin(midway_rad), radians])
    return np.vstack([np.zeros(3), steps.cumsum(axis=0)])


def aligned(points: Floats, truth: Floats, fitted: Floats | None = None) -> Floats:
    """``points`` after the rotation and shift that bring them, or ``fitted``, nearest ``truth``."""
    fitted = points if fitted is None else fitted
    own, true = ((each - each.mean(axis=0)) @ [1, 1j] for each in (fitted, truth))
    angle_rad = float(np.angle(np.vdot(own, true)))
    return rotated(points - fitted.mean(axis=0), angle_rad) + truth.mean(axis=0)
