"""Write and read a shard's signals one stream at a time."""

from collections.abc import Iterable, Iterator
from copy import copy
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.files import PathLike
from wearlab.signal.blocks import BREAK_S, LongSignal, joined_spans, spans_of
from wearlab.signal.clock import Clock
from wearlab.signal.grid import grid_rows, regularise
from wearlab.signal.spill import release
from wearlab.signal.windows import to_samples
from wearlab.store.edits import Edits
from wearlab.store.tables import CLOCKS, SENSOR, SIGNALS, STREAM, STREAMS, StoredStream

_GROUP_ROWS = 250_000
# The groups last read are kept, since a trial is often a small part of one.
_KEPT_GROUPS, _KEPT_BYTES = 16, 32e6


def append_signal(
    writer: pq.ParquetWriter,
    key: dict[str, str],
    time_s: Floats,
    values: Floats,
    origin_s: float = 0.0,
) -> int:
    """Add one stream to a signals table. Returns the number of row groups that it fills."""
    firsts = range(0, len(time_s), _GROUP_ROWS)
    for first in firsts:
        block = values[first : first + _GROUP_ROWS]
        offsets = np.arange(len(block) + 1, dtype=np.int32) * block.shape[1]
        columns = [pa.repeat(key[name], len(block)) for name in STREAM]
        columns += [time_s[first : first + _GROUP_ROWS] + origin_s]
        columns += [pa.ListArray.from_arrays(offsets, block.ravel())]
        writer.write_table(pa.table(columns, schema=SIGNALS.schema))
        release(time_s, values)
    return len(firsts)


def sensor_of(row: Any) -> tuple[str, ...]:
    return tuple(getattr(row, key) for key in SENSOR)


class Store:
    """A shard's streams.

    With ``clocks``, every time is the session's, and sensors whose clock was refused are absent.
    What ``edits`` excludes reads as NaN.
    """

    def __init__(
        self, streams: PathLike, signals: PathLike, clocks: PathLike | None = None
    ) -> None:
        self.streams = STREAMS.read(streams)
        self._clocks: dict[tuple[str, ...], Clock] = {}
        self.clock_status: dict[tuple[str, ...], str] = {}
        if clocks is not None:
            self._correct(CLOCKS.read(clocks))
        self._file = SIGNALS.open(signals)
        self.sessions: dict[tuple[str, str], list[StoredStream]] = {}
        for row in self.streams.itertuples(index=False):
            stream = StoredStream(*row)
            stream = stream._replace(channels=tuple(stream.channels))
            self.sessions.setdefault((stream.subject, stream.session), []).append(stream)
        self._kept: dict[int, tuple[Floats, Floats]] = {}
        self.edits = Edits()

    def with_edits(self, edits: Edits) -> "Store":
        store = copy(self)
        store.edits = edits
        return store

    def _correct(self, clocks: pd.DataFrame) -> None:
        rows: list[Any] = list(clocks.itertuples())
        self.clock_status = {sensor_of(row): row.status for row in rows}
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

    def in_session(self, subject: str, session: str) -> list[StoredStream]:
        return list(self.sessions.get((subject, session), ()))

    def read(
        self, stream: StoredStream, start_s: float = -np.inf, end_s: float = np.inf
    ) -> list[Floats]:
        """``[time_s, values]``: at least the samples between the two times."""
        return self._read(stream, self._groups(stream, start_s, end_s))

    def pieces(self, stream: StoredStream) -> Iterator[list[Floats]]:
        """``[time_s, values]`` as stored, in order, a bounded number of rows at a time."""
        return (self._read(stream, [group]) for group in self._groups(stream))

    def signal(self, stream: StoredStream, start_s: float, end_s: float) -> LongSignal:
        """Like ``evenly``, but read a block at a time."""
        if not (rate_hz := stream.rate_hz) > 0:
            raise InputError(f"its {stream.kind} has a single sample", "Export it again.")

        def rows(first: int, stop: int) -> Floats:
            span_s = start_s + first / rate_hz, start_s + stop / rate_hz
            time_s, values = self._read(stream, self._groups(stream, *span_s), span_s)
            return grid_rows(time_s, values, rate_hz, start_s, first, stop)

        length = int(to_samples(end_s - start_s, rate_hz))
        return LongSignal(rate_hz, length, rows, lambda: self.spans_s([stream]) - start_s)

    def spans_s(self, streams: Iterable[StoredStream]) -> Floats:
        """(n, 2): where any of the streams has samples, short gaps aside."""
        found = [np.empty((0, 2))]
        for stream in streams:
            clock = self._clocks.get(sensor_of(stream), Clock())
            for group in self._groups(stream):
                about = self._file.metadata.row_group(group)
                span = about.column(len(STREAM)).statistics
                if span.max - span.min < about.num_rows / stream.rate_hz + BREAK_S:
                    found.append(clock.to_session(np.array([[span.min, span.max]])))
                else:
                    found.append(spans_of(self._read(stream, [group])[0]))
        return joined_spans(np.vstack(found))

    def _groups(
        self, stream: StoredStream, start_s: float = -np.inf, end_s: float = np.inf
    ) -> list[int]:
        clock = self._clocks.get(sensor_of(stream), Clock())
        start_s, end_s = clock.to_device(start_s), clock.to_device(end_s)
        return [
            group
            for group in range(stream.first_group, stream.first_group + stream.groups)
            if (span := self._file.metadata.row_group(group).column(len(STREAM)).statistics)
            and span.max >= start_s - 1
            and span.min <= end_s + 1
        ]

    def _read(
        self,
        stream: StoredStream,
        groups: list[int],
        span_s: tuple[float, float] = (-np.inf, np.inf),
    ) -> list[Floats]:
        """Beyond ``span_s``, only the two samples of each group that are nearest to it."""
        clock = self._clocks.get(sensor_of(stream), Clock())
        most = sum(self._file.metadata.row_group(group).num_rows for group in groups)
        time_s, values = np.empty(most), np.empty((most, len(stream.channels)))
        filled = 0
        for own_s, flat in map(self._group, groups):
            first, stop = np.searchsorted(own_s, [clock.to_device(end_s) for end_s in span_s])
            near = slice(max(first - 2, 0), stop + 2)
            rows = slice(filled, filled := filled + len(own_s[near]))
            time_s[rows], values[rows] = own_s[near], flat.reshape(len(own_s), -1)[near]
        time_s, values = time_s[:filled], values[:filled]
        if clock != Clock():
            time_s = clock.to_session(time_s)
        for first, stop in np.searchsorted(time_s, self.edits.excluded_s(stream, stream.kind)):
            values[first:stop] = np.nan
        return [time_s, values]

    def _group(self, group: int) -> tuple[Floats, Floats]:
        if (columns := self._kept.pop(group, None)) is None:
            block = self._file.read_row_group(group, ["time_s", "values"], use_threads=False)
            flat = block["values"].combine_chunks().flatten().to_numpy(zero_copy_only=False)
            columns = block["time_s"].to_numpy(), flat
        self._kept[group] = columns
        size = sum(time_s.nbytes + flat.nbytes for time_s, flat in self._kept.values())
        while self._kept and (size > _KEPT_BYTES or len(self._kept) > _KEPT_GROUPS):
            size -= sum(column.nbytes for column in self._kept.pop(next(iter(self._kept))))
        return columns

    def evenly(self, stream: StoredStream, start_s: float, end_s: float) -> Floats:
        """The stream at its own rate over [start_s, end_s), NaN where it has no samples."""
        time_s, values = self.read(stream, start_s, end_s)
        return regularise(time_s, values, stream.rate_hz, start_s, end_s)
