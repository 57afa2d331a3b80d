"""Channels of a recorder's file, whose kind the user states. The file gives their times."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wearlab.errors import InputError
from wearlab.readers.common.labelled import COUNTS, NO_KIND
from wearlab.readers.common.units import conversion, converted_unit, convertible
from wearlab.stream import Stream, timed
from wearlab.text.delimited import key

_USUAL_UNITS = {"hr": "bpm", "spo2": "%", "breathing_rate": "1/min"}


@dataclass(frozen=True)
class _Channel:
    stream: Stream
    column: int

    @property
    def name(self) -> str:
        return self.stream.channels[self.column]

    @property
    def title(self) -> str:
        return f"{self.name} from {self.stream.source}" if self.stream.source else self.name


def named_channels(streams: list[Stream], row: dict[str, Any]) -> Stream:
    """One stream of the row's ``kind``, from the channels that its ``columns`` name."""
    kind, source = row["kind"], row["source"].casefold()
    offered = [
        _Channel(stream, column)
        for stream in streams
        if stream.kind != "event" and source in stream.source.casefold()
        for column in range(len(stream.channels))
    ]
    if not offered:
        raise InputError("it has no channels of the stated source", "`wearlab read` lists them.")
    is_one_name = any(channel.name == row["columns"] for channel in offered)
    names = [row["columns"]] if is_one_name else row["columns"].split("+")
    channels = [_find(name.strip(), offered) for name in names]
    if kind in ("acc", "gyro") and len(channels) != 3:
        raise InputError(f"{kind} needs three channels", "Name them as x+y+z.")
    first = channels[0].stream
    if not all(_in_step(first, channel.stream) for channel in channels):
        raise InputError("the stated channels differ in rate or length", "Read each by itself.")

    columns = [_converted(channel, row) for channel in channels]
    labels = () if kind in ("acc", "gyro") else tuple(channel.name for channel in channels)
    stream = timed(kind, first.time, np.hstack([each.values for each in columns]), labels)
    notes = [note for each in columns for note in each.meta["notes"]]
    if row["rate_hz"] or row["time_column"]:
        notes.append("the file's own times were used, not those stated")
    meta = first.meta | {"notes": list(dict.fromkeys(notes)), "signals": [c.name for c in channels]}
    return replace(stream, start=first.start, unit=columns[0].unit, source=first.source, meta=meta)


def _find(name: str, offered: list[_Channel]) -> _Channel:
    """By its name, its number, a word of its name (A2 of ``RAW A2``), its label, or its sender."""
    choices = (
        [channel for channel in offered if channel.name == name],
        [channel for channel in offered if key(channel.name) == key(name)],
        [channel for number, channel in enumerate(offered, 1) if str(number) == name],
        [c for c in offered if not name.isdigit() and key(name) in map(key, c.name.split())],
        [channel for channel in offered if channel.stream.meta.get("signals") == [name]],
        [c for c in offered if c.stream.source and key(c.stream.source) == key(name)],
    )
    found = next(filter(None, choices), [])
    if len(found) == 1:
        return found[0]
    listed = ", ".join(f"{number} '{channel.title}'" for number, channel in enumerate(offered, 1))
    cause = f"several channels are named '{name}'" if found else f"it has no channel '{name}'"
    raise InputError(cause, f"Give the name or number of one: {listed}.")


def _in_step(one: Stream, other: Stream) -> bool:
    return one.start == other.start and np.array_equal(one.time, other.time)


def _converted(channel: _Channel, row: dict[str, Any]) -> Stream:
    """The channel alone, in our unit. A stated unit counts where its values are as written."""
    kind, stream = row["kind"], channel.stream
    notes = [note for note in stream.meta.get("notes", []) if NO_KIND not in note]
    is_converted = stream.kind != "other" and convertible(stream.unit, kind)
    unit = stream.unit if is_converted else row["unit"] or stream.unit
    if convertible(stream.unit, kind) and conversion(unit, kind) != conversion(stream.unit, kind):
        notes.append(f"'{channel.name}' was taken for {unit}, where the file says {stream.unit}")
    if not row["unit"] and unit in ("", COUNTS):
        unit = _USUAL_UNITS.get(kind, unit)
    values = stream.values[:, [channel.column]] * row.get("scale", 1.0) + row.get("offset", 0.0)
    if kind in ("ecg", "emg") and unit in ("", COUNTS):  # beats and bursts show in any unit
        return replace(stream, values=values, unit=COUNTS, meta={"notes": notes})
    gain, zero = conversion(unit, kind)
    values = (values - zero) * gain
    if kind in ("hr", "rr"):
        values[values <= 0] = np.nan
    return replace(stream, values=values, unit=converted_unit(unit, kind), meta={"notes": notes})
