"""Write a part's tables one sensor at a time, so that no job holds a whole shard's."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path

import pandas as pd

from wearlab.errors import InputError
from wearlab.jobs import progress
from wearlab.recording.sensor import Sensor
from wearlab.recording.shard import Shard
from wearlab.store.exclusions import keys_of
from wearlab.store.parquet import Table

Found = Iterator[tuple[Table, pd.DataFrame]]
Announce = Callable[[Path], Path]  # is told of each file before it is written, and returns it


def write_derived(
    tables: Iterable[Table],
    sensors: list[Sensor],
    find: Callable[[Sensor], Found],
    shard: Shard,
    announce: Announce,
) -> None:
    with ExitStack() as stack:
        paths = {
            table: announce(shard.derived_folder / f"{table.name}.parquet") for table in tables
        }
        writers = {table: stack.enter_context(table.writer(paths[table])) for table in paths}
        for sensor in progress(sensors, "deriving"):
            for table, rows in find(sensor):
                if len(rows):
                    table.append(rows.assign(**keys_of(sensor)), writers[table])


def whole_fault(error: InputError, kind: str, role: str = "") -> pd.DataFrame:
    """The row that says why nothing came of a stream."""
    why = {"cause": error.cause, "fix": error.fix}
    return pd.DataFrame([{"role": role, "kind": kind, "start_s": None, "end_s": None} | why])
