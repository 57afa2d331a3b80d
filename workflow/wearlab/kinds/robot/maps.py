"""The floor plans among a shard's streams."""

from collections.abc import Iterator

from wearlab.arrays import Floats
from wearlab.methods.robot.grid import Grid
from wearlab.recording.shard import Shard
from wearlab.recording.trial import Trial

_KINDS = ("occupancy", "map_frame", "route_ends", "route_length")


def each_map(shard: Shard) -> Iterator[tuple[Trial, Grid, dict[str, Floats]]]:
    """Each trial that has one, with the values of the streams that go with it, by kind."""
    for trial, streams in shard.each_trial():
        values = {s.kind: shard.store.read(s)[1] for s in streams if s.kind in _KINDS}
        if {"occupancy", "map_frame"} <= set(values):
            cell_m, x_m, y_m, yaw_rad = values.pop("map_frame")[0]
            free = values.pop("occupancy") == 0
            yield trial, Grid(free, cell_m, complex(x_m, y_m), yaw_rad), values
