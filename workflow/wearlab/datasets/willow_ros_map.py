"""The floor plan of the Willow Garage offices. It has no sensor log, so errands are simulated."""

from collections.abc import Iterator
from pathlib import Path

from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.readers import ros_map
from wearlab.readers.common.probe import Probe
from wearlab.text.clock import Clock

SOURCE = Source(
    title="Willow Garage's offices",
    publisher="Willow Garage, as Clearpath Robotics shipped it",
    citation="The map of the Willow Garage offices of 18 February 2010, from the Husky's navigation"
    " demo. It has no paper.",
    references="willow2010",
    terms="None is stated for the map. Its repository is under a BSD licence.",
    extent="The one map, which may have been retouched.",
    repository="husky/husky",
    commit="0de9d97d65c1f0c0bcfa06b1e24303a9c46e3c1d",
    path="maps/{}".format,
    sums=Path(__file__).with_suffix(".sha256"),
)
_STEM = "willow-2010-02-18-0.10"


def subjects() -> dict[str, list[str]]:
    return {"willow": [f"{_STEM}.pgm", f"{_STEM}.yaml"]}


def load(folder: Path, subject: str) -> Iterator[Item]:
    cells, frame = ros_map.read(Probe(folder / f"{_STEM}.yaml"), Clock())
    yield from (Signal("1", "map", "floor", stream) for stream in (cells, frame))
    yield Trial("1", "01", "errands", 0.0, float(len(cells.time)))
