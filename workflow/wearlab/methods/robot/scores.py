"""Errors of a path and a map. SLAM fixes no frame, so each has its best rotation and shift."""

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.methods.robot.poses import aligned

XY = ["x_m", "y_m"]
FEWEST_POINTS = 3  # a rotation and a shift hide most of the error of fewer


def path_errors_m(path: pd.DataFrame, truth: pd.DataFrame) -> pd.Series:
    """At each of the reference's fixes within the path's times, indexed by time."""
    own, fixes = _at_fixes(path, truth)
    return pd.Series(_distances_m(own, fixes[XY].to_numpy()), fixes.time_s)


def path_score(path: pd.DataFrame, truth: pd.DataFrame) -> dict[str, float]:
    errors_m = path_errors_m(path, truth).to_numpy()
    coverage = len(errors_m) / len(truth)
    return {"fixes": len(errors_m), "coverage": coverage, "path_rmse_m": _rms(errors_m)}


def map_score(landmarks: pd.DataFrame, truth: pd.DataFrame, named: bool) -> dict[str, float]:
    """Only landmarks that the log names can be paired with the reference's."""
    score = {"landmarks": len(landmarks), "landmark_coverage": np.nan, "landmark_rmse_m": np.nan}
    if not named or truth.empty or landmarks.empty:
        return score
    pairs = truth.merge(landmarks, on="landmark", suffixes=("_true", ""))
    score["landmark_coverage"] = len(pairs) / len(truth)
    if len(pairs) >= FEWEST_POINTS:
        true = pairs[["x_m_true", "y_m_true"]].to_numpy()
        score["landmark_rmse_m"] = _rms(_distances_m(pairs[XY].to_numpy(), true))
    return score


def in_frame_of(truth: pd.DataFrame, path: pd.DataFrame, points: pd.DataFrame) -> pd.DataFrame:
    """``points`` under the path's best rotation and shift."""
    own, fixes = _at_fixes(path, truth)
    x_m, y_m = aligned(points[XY].to_numpy(), fixes[XY].to_numpy(), own).T
    return points.assign(x_m=x_m, y_m=y_m)


def _at_fixes(path: pd.DataFrame, truth: pd.DataFrame) -> tuple[Floats, pd.DataFrame]:
    fixes = truth[truth.time_s.between(path.time_s.min(), path.time_s.max())]
    if len(fixes) < FEWEST_POINTS:
        raise InputError("the reference has too few fixes during the drive", "Check its clock.")
    return np.column_stack([np.interp(fixes.time_s, path.time_s, path[axis]) for axis in XY]), fixes


def _distances_m(points: Floats, truth: Floats) -> Floats:
    return np.linalg.norm(aligned(points, truth) - truth, axis=1)


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
