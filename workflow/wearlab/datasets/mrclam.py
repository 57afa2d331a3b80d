"""UTIAS MRCLAM: five robots among barcoded tubes, under motion capture."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import timed

IN_VIEW = True
NAMES = {f"robot{robot}": f"Robot {robot}" for robot in range(1, 6)}
SOURCE = Source(
    title="UTIAS MRCLAM",
    publisher="University of Toronto Institute for Aerospace Studies",
    citation="Leung, Halpern, Barfoot, Liu. The UTIAS multi-robot cooperative localization and"
    " mapping dataset. International Journal of Robotics Research 30(8) (2011)",
    references="leung2011",
    terms="The files state no licence.",
    home="http://asrl.utias.utoronto.ca/datasets/mrclam/",
    extent="The five robots of set 6, from a third party's copy that was not compared with the"
    " authors' archives.",
    repository="DanielIngham/Cooperative-Positioning-Data-Handler",
    commit="1e836ccc65102451531a2ff04568bbff42af5794",
    path="data/{}".format,
    sums=Path(__file__).with_suffix(".sha256"),
)
_OWN_FILES = ("Odometry", "Measurement", "Groundtruth")
_OF_THE_ROOM = ("Barcodes", "Landmark_Groundtruth")


def subjects() -> dict[str, list[str]]:
    return {
        f"robot{robot}": [
            f"MRCLAM_Dataset6/{name}.dat"
            for name in (*(f"Robot{robot}_{own}" for own in _OWN_FILES), *_OF_THE_ROOM)
        ]
        for robot in range(1, 6)
    }


def load(folder: Path, subject: str) -> Iterator[Item]:
    """Sightings of other robots, which move, and of barcodes that nothing bears are left out."""
    odometry, seen, truth, barcodes, tubes = (_read(folder / name) for name in subjects()[subject])
    bearer = pd.Series(barcodes[:, 0], barcodes[:, 1]).reindex(seen[:, 1]).to_numpy()
    seen = np.column_stack([seen[:, [0, 2, 3]], bearer])[np.isin(bearer, tubes[:, 0])]
    start_s = odometry[0, 0]
    for kind, device, rows, channels, role in (
        ("odometry", "wheels", odometry, ("speed_m_s", "turn_rad_s"), ""),
        ("sightings", "camera", seen, ("range_m", "bearing_rad", "landmark"), ""),
        ("pose", "vicon", truth, ("x_m", "y_m", "heading_rad"), "reference"),
    ):
        stream = timed(kind, rows[:, 0] - start_s, rows[:, 1:], channels)
        yield Signal("1", device, "robot", stream, role)
    places = timed("landmarks", np.arange(len(tubes)), tubes[:, :3], ("landmark", "x_m", "y_m"))
    yield Signal("1", "vicon", "room", places, "reference")
    yield Trial("1", "drive", "drive", 0.0, odometry[-1, 0] - start_s)


def _read(file: Path) -> Floats:
    return pd.read_csv(file, sep=r"\s+", comment="#", header=None).to_numpy(float)
