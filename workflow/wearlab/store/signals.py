"""Write and read a shard's signals one stream at a time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from wearlab.arrays import Floats
from wearlab.files import PathLike
from wearlab.signal.clock import Clock
from wearlab.signal.grid import regularise
from wearlab.store.tables import CLOCKS, SENSOR, SIGNALS, STREAM, STREAMS

_GROUP_ROWS = 250_000


def append_signal(
    writer: pq.ParquetWriter, key: dict[str, str], time_s: Floats, values: Floats
) -> int:
    """Add one stream to a signals table. Returns the number of row groups that it fills."""
    firsts = range(0, len(time_s), _GROUP_ROWS)
    for first in firsts:
        block = values[first : first + _GROUP_ROWS]
        offsets = np.arange(len(block) + 1, dtype=np.int32) * block.shape[1]
        columns = [pa.repeat(key[name], len(block)) for name in STREAM]
        columns += [time_s[first : first + _GROUP_ROWS]]
        columns += [pa.ListArray.from_arrays(offsets, block.ravel())]
        writer.write_table(pa.table(columns, schema=SIGNALS.schema))
    return len(firsts)


def sensor_of(row: Any) -> tuple[str, ...]:
    return tuple(getattr(row, key) for key in SENSOR)


class Store:
    """A shard's streams. A stream is named by its row of ``streams``.

    With ``clocks``, every time is the session's, and sensors whose clock was refused are absent.
    """

    def __init__(
        self, streams: PathLike, signals: PathLike, clocks: PathLike | None = None
    ) -> None:
        self.streams = STREAMS.read(streams)
        self._clocks: dict[tuple[str, ...], Clock] = {}
        if clocks is not None:
            self._correct(CLOCKS.read(clocks))
        self._file = SIGNALS.open(signals)
        self._rows = {tuple(getattr(s, k) for k in STREAM): s for s in self.streams.itertuples()}

    def _correct(self, clocks: pd.DataFrame) -> None:
        rows: list[Any] = list(clocks.itertuples())
        refused = {sensor_of(row) for row in rows if row.status == "refused"}
        self._clocks = {
            sensor_of(row): Clock(row.offset_s, row.drift_ppm, row.anchor_s)
            for row in rows
            if row.status in ("stated", "estimated")
        }
        self.streams = STREAMS.frame(
            stream._asdict()
            | {
                "start_s": clock.to_session(stream.start_s),
                "end_s": clock.to_session(stream.end_s),
                "rate_hz": stream.rate_hz / clock.scale,
            }
            for stream in list[Any](self.streams.itertuples())
            if sensor_of(stream) not in refused
            for clock in [self._clocks.get(sensor_of(stream), Clock())]
        )

    def find(self, sensor: Any, stream: str) -> Any:
        """The row of the named stream of ``sensor``, which is any row with the sensor's keys."""
        return self._rows[sensor.subject, sensor.session, sensor.device, sensor.site, stream]

    def of_session(self, row: Any) -> pd.DataFrame:
        streams = self.streams
        return streams[(streams.subject == row.subject) & (streams.session == row.session)]

    def read(self, stream: Any, start_s: float = -np.inf, end_s: float = np.inf) -> list[Floats]:
        """``[time_s, values]``: at least the samples between the two times."""
        clock = self._clocks.get(sensor_of(stream), Clock())
        start_s, end_s = clock.to_device(start_s), clock.to_device(end_s)
        groups = [
            group
            for group in range(stream.first_group, stream.first_group + stream.groups)
            if (span := self._file.metadata.row_group(group).column(len(STREAM)).statistics)
            and span.max >= start_s - 1
            and span.min <= end_s + 1
        ]
        count = sum(self._file.metadata.row_group(group).num_rows for group in groups)
        time_s, values = np.empty(count), np.empty((count, len(stream.channels)))
        filled = 0
        for group in groups:
            block = self._file.read_row_group(group, ["time_s", "values"], use_threads=False)
            rows = slice(filled, filled := filled + len(block))
            time_s[rows] = block["time_s"].to_numpy()
            flat = block["values"].combine_chunks().flatten().to_numpy(zero_copy_only=False)
            values[rows] = flat.reshape(len(block), -1)
        return [time_s if clock == Clock() else clock.to_session(time_s), values]

    def evenly(self, stream: Any, start_s: float, end_s: float) -> Floats:
        """The stream at its own rate over [start_s, end_s), NaN where it has no samples."""
        time_s, values = self.read(stream, start_s, end_s)
        return regularise(time_s, values, stream.rate_hz, start_s, end_s)


def per_shard(paths: Sequence[str], shards: int) -> list[list[str]]:
    """Split a rule's flat list of files, which runs shard by shard."""
    size = len(paths) // shards
    return [list(paths[first : first + size]) for first in range(0, len(paths), size)]
