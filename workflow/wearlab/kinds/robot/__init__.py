"""A robot study. It has a folder for each part, and a dataset's streams decide which have rows.

A part declares ``outputs(settings)`` and ``MEASURED``. Its ``study.py`` and ``findings.py`` are as
a kind's, and give empty tables and no sentences where the dataset has nothing for it.
"""

from wearlab.kinds import Kind, Settings
from wearlab.kinds.robot import errands, logs, routes
from wearlab.publish.spec import Spec

_PARTS = [logs, routes, errands]
# Outputs are named before any stream is read. These sets are spared the tables that stay empty.
_LACKS = {
    "mrclam": [routes],
    "victoria-park": [routes],
    "movingai": [logs],
    "willow-ros-map": [logs, routes],
}


def outputs(settings: Settings) -> list[Spec]:
    parts = [part for part in _PARTS if part not in _LACKS.get(settings["dataset"], [])]
    return [spec for part in parts for spec in part.outputs(settings)]


KIND = Kind(
    outputs=outputs,
    measured=" ".join(part.MEASURED for part in _PARTS),
    notice="",
    names=logs.NAMES | errands.NAMES,
    simulates=lambda settings: errands.count(settings) > 0,
    simulation_references="montemerlo2003 wang2017",
    needs=lambda settings: "av skimage" if errands.count(settings) else "",
    references="lee2020 montemerlo2003:odometry",
)
