"""Two grid maps of the Moving AI benchmarks, with the length of each problem's shortest route."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.readers.ros_map import map_streams
from wearlab.stream import sampled

_ARENA_COPY = (
    "https://raw.githubusercontent.com/THeK3nger/movingai-rust/"
    "78ceba7fd281037e37b7cc8d4d24b0dad236f8c1/tests/"
)
SOURCE = Source(
    title="Moving AI grid benchmarks",
    publisher="Nathan Sturtevant",
    citation="Sturtevant. Benchmarks for Grid-Based Pathfinding. IEEE Transactions on Computational"
    " Intelligence and AI in Games 4(2), 144-148 (2012). doi:10.1109/TCIAIG.2012.2197681",
    references="sturtevant2012",
    terms="Open Data Commons Attribution. BioWare allows `arena` to be distributed for research.",
    home="https://movingai.com/benchmarks/",
    extent="A street map and a game's, from third parties' copies; `arena` is from"
    " `THeK3nger/movingai-rust`.",
    repository="valtterikantanen/tiralabra",
    commit="efec72290171a52a7e3fd0f6d3bd4fdb2b5ed307",
    path=lambda name: (_ARENA_COPY if name.startswith("arena") else "src/maps/") + name,
    sums=Path(__file__).with_suffix(".sha256"),
)


def subjects() -> dict[str, list[str]]:
    return {name: [f"{name}.map", f"{name}.map.scen"] for name in ("Berlin_0_256", "arena")}


def load(folder: Path, subject: str) -> Iterator[Item]:
    """The maps have no scale, so a cell counts as a metre. Their rows count from the top."""
    lines = (folder / f"{subject}.map").read_text().splitlines()[4:]
    blocked = np.array([[cell not in ".G" for cell in line] for line in lines[::-1] if line], float)
    for stream in map_streams(blocked, 1.0, (0.0, 0.0, 0.0)):
        yield Signal("1", "map", "floor", stream)
    problems = np.loadtxt(folder / f"{subject}.map.scen", skiprows=1, usecols=range(4, 9))
    ends = problems[:, :4] + 0.5
    ends[:, 1::2] = len(blocked) - ends[:, 1::2]
    names = ("start_x", "start_y", "goal_x", "goal_y")
    yield Signal("1", "map", "floor", sampled("route_ends", 1.0, ends, names, "m"))
    lengths = sampled("route_length", 1.0, problems[:, 4], unit="m")
    yield Signal("1", "map", "floor", lengths, "reference")
    yield Trial("1", "01", "routes", 0.0, float(len(problems)))
