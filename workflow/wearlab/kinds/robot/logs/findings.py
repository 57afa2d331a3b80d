"""Findings on a robot's logs, and Lee's claim that it finds its own position."""

from wearlab.publish.claims import Claims
from wearlab.publish.sentences import Findings, StudyResults

KEY = ["slam_errors", "slam_maps"]
METHODS = {
    "slam": "After FastSLAM 2.0 (Montemerlo et al. 2003), with heavy-tailed errors.",
    "dead_reckoning": "The odometry as logged, summed.",
}


def findings(study: StudyResults) -> Findings:
    for row in study.rows("slam_errors", trial="all"):
        yield study.say(
            "{method} had a path error of {path_rmse_m} m over {runs:run}, with {coverage} coverage.",
            row,
        )


def claims(study: StudyResults) -> Claims:
    yield from ()
