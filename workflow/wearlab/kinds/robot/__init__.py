"""A robot study. It has a folder for each part, and a dataset's streams decide which have rows.

A part declares ``outputs(settings)`` and ``MEASURED``. Its ``study.py`` and ``findings.py`` are as
a kind's, and give empty tables and no sentences where the dataset has nothing for it.
"""

from wearlab.kinds import Kind, Settings
from wearlab.kinds.robot import logs
from wearlab.publish.spec import Spec

_PARTS = [logs]


def outputs(settings: Settings) -> list[Spec]:
    return [spec for part in _PARTS for spec in part.outputs(settings)]


KIND = Kind(
    outputs=outputs,
    measured=" ".join(part.MEASURED for part in _PARTS),
    notice="",
    names={"slam": "FastSLAM (our version)"},
    references="lee2020 montemerlo2003:odometry",
)
