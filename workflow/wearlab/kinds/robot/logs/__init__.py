"""Path and map from a robot's log, against its reference."""

from wearlab.kinds import Settings
from wearlab.publish.spec import FigureSpec, Spec, TableSpec

MEASURED = "slam_runs slam_paths slam_maps"
NAMES = {"smoothed": "Smoothed (ours)", "fastslam": "FastSLAM 2.0"}


def outputs(settings: Settings) -> list[Spec]:
    return [
        TableSpec(
            "slam_errors",
            "RMS error of the path and of the landmarks, each after its best rotation and shift:"
            " the mean over seeds, and the worst seed. Coverage is the share of the reference's"
            " fixes, or of its landmarks, that have an estimate. The last rows average the runs.",
            "slam_errors",
            "subject method seeds coverage path_rmse_m worst_path_rmse_m landmark_coverage"
            " landmark_rmse_m",
        ),
        FigureSpec(
            "slam_maps",
            "Each run's estimated path, coloured by its distance from the reference, and the"
            " landmarks mapped. Our method's first seed, after the path's best rotation and shift.",
            "slam_paths slam_maps",
            "logs.plots:maps",
        ),
        FigureSpec(
            "slam_errors",
            "RMS error of each run and seed, after the best rotation and shift.",
            "slam_runs",
            "logs.plots:errors",
        ),
        TableSpec(
            "slam_runs",
            "The same errors for each seed.",
            "slam_runs",
            "subject method seed fixes coverage path_rmse_m landmark_coverage landmark_rmse_m",
        ),
    ]
