"""EmotiBit: the file on its card, or the files for each channel that the maker's parser writes.

A row of the card's file is a packet: device time in ms, number, count, tag, version, reliability
and the values. Its time is that of the last value. ``TL`` packets hold a computer's local time.
The parser's files have a row for each value, with Unix time. The JSON file, which names the device,
is not read: units are fixed, and rates follow from the times.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.readers.common.archive import Entry, entries, only
from wearlab.readers.common.build import build, intervals
from wearlab.readers.common.labelled import local_start
from wearlab.readers.common.long_table import LARGEST_TABLE_BYTES, row_blocks
from wearlab.readers.common.many import CUT_SHORT
from wearlab.readers.common.probe import Probe
from wearlab.readers.common.sidecars import emotibit_axes
from wearlab.readers.common.text import columns, from_unix
from wearlab.readers.common.units import convert
from wearlab.stream import Stream
from wearlab.text.blocks import text_blocks
from wearlab.text.clock import UNIX_FROM_S, Clock
from wearlab.text.decode import head_text
from wearlab.text.delimited import find_header, naming, numbers, unique_keys

PRIORITY = -1  # another device's folder may hold such a file too
# Each kind's tags, their unit, and the usual rate, which serves where there is only one packet.
_SENSORS = {
    "ppg": (("PG", "PI", "PR"), "", 25.0),
    "acc": (("AX", "AY", "AZ"), "g", 25.0),
    "gyro": (("GX", "GY", "GZ"), "deg/s", 25.0),
    "mag": (("MX", "MY", "MZ"), "", 25.0),
    "eda": (("EA",), "µS", 15.0),
    "temperature": (("T1", "T0", "TH"), "°C", 7.5),
    "hr": (("HR",), "bpm", 1.0),
    "rr": (("BI",), "ms", 1.0),
}
_TAGS = [tag for tags, _, _ in _SENSORS.values() for tag in tags]
_PACKET = r"^(?P<ms>\d+),\d+,(?P<count>\d+),(?P<tag>[A-Z][A-Z\d%]),\d+,\d+,(?P<values>.*[^,]),*$"
_ARROW_TEXT = pd.ArrowDtype(pa.string())  # split and searched without a loop in Python
_LOCAL_TIME = "%Y-%m-%d_%H-%M-%S-%f"
_IS_PARSED = naming("emotibittimestamp", "typetag")
_LONGEST_STEP = 1.8  # in usual steps: a packet that comes later than this follows a gap
_DRIFT_FROM_S, _LARGEST_DRIFT = 60.0, 1e-3
_OWN_BEATS = "the device made it from its PPG, and it can be far off where the pulse is weak"


@dataclass(frozen=True, eq=False)
class _Channel:
    time_s: Floats
    values: Floats


_Channels = dict[str, _Channel]


def recognises(probe: Probe) -> bool:
    return any(_is_card(entry) or _header(entry) for entry in entries(probe, ".csv")[:200])


def read(probe: Probe, clock: Clock) -> list[Stream]:
    """Parsed files are preferred to the card's, since they need no zone."""
    found = [Entry(path) for path in emotibit_axes(probe.path)] or entries(probe, ".csv")
    parsed = [entry for entry in found if _header(entry)]
    cards = [entry for entry in found if _is_card(entry)]
    if len(cards) > 1:
        raise _several()
    notes: list[str] = []
    if parsed:
        origin, channels = _from_parsed(parsed, clock, notes)
    else:
        origin, channels = _from_card(only(cards, "EmotiBit recording"), clock, notes)
    streams = (_stream(kind, origin, channels, notes) for kind in _SENSORS)
    return [stream for stream in streams if stream]


def _several() -> InputError:
    cause = "it holds more than one EmotiBit recording"
    return InputError(cause, "Give each one's file from the card, or a folder of its own.")


def _is_card(entry: Entry) -> bool:
    lines = _with_commas(head_text(entry.head()[:4000])).split()[:20]
    return 2 * sum(bool(re.match(_PACKET, line)) for line in lines) > len(lines)


def _header(entry: Entry) -> tuple[int, str, list[str]] | None:
    return find_header(head_text(entry.head()[:2000]).split("\n")[:10], _IS_PARSED)


def _from_parsed(
    files: list[Entry], clock: Clock, notes: list[str]
) -> tuple[pd.Timestamp | None, _Channels]:
    tagged = [channel for file in files for channel in _parsed_rows(file, notes)]
    if len(tables := dict(tagged)) < len(tagged):
        raise _several()
    if not tables:
        return None, {}
    first_s = min(np.nanmin(rows[:, 0]) for rows in tables.values())
    if first_s > UNIX_FROM_S:
        origin: pd.Timestamp | None = from_unix(np.array([first_s]), 1)[0]
        column, first, per_second = 0, first_s, 1
    else:
        notes.append("the parser found no computer's time in it, so it has no clock")
        origin, column, per_second = clock.origin(), 1, 1000
        first = min(np.nanmin(rows[:, 1]) for rows in tables.values())
    return origin, {
        tag: _Channel((rows[:, column] - first) / per_second, rows[:, 2])
        for tag, rows in tables.items()
    }


def _parsed_rows(file: Entry, notes: list[str]) -> Iterator[tuple[str, Floats]]:
    """A channel's tag with rows of Unix time, device time and value, if wearlab reads that tag."""
    index, separator, cells = _header(file) or (0, ",", [])
    names = unique_keys(cells)
    if tag := next((name for name in names if name.upper() in _TAGS), None):
        unix = [name for name in ("localtimestamp", "epochtimestamp") if name in names]
        wanted = [unix[0] if unix else "emotibittimestamp", "emotibittimestamp", tag]
        blocks = row_blocks(file, index + 1, separator, names, notes)
        rows = np.concatenate([columns(block, wanted) for block in blocks])
        if not unix:
            rows[:, 0] = 0.0
        if len(rows := rows[np.isfinite(rows[:, :2]).all(axis=1)]):
            if rows[0, 0] > UNIX_FROM_S and len(rows) > 100:
                from_unix(rows[:, 0], 1)  # refuses times that a spreadsheet has rounded
            yield tag.upper(), rows


def _from_card(
    card: Entry, clock: Clock, notes: list[str]
) -> tuple[pd.Timestamp | None, _Channels]:
    pieces: dict[str, list[Floats]] = defaultdict(list)
    clock_packets = []
    damaged = 0
    for packets in _packets(card, notes):
        clock_packets.append(packets[packets["tag"].isin(["TL", "RB"])])
        packets = packets[packets["tag"].isin(_TAGS)]
        counts = packets["values"].str.count(",").to_numpy(int) + 1
        whole = counts == numbers(packets["count"])
        damaged += int((~whole).sum())
        for tag, own in packets[whole].groupby("tag"):
            cells = own["values"].astype(_ARROW_TEXT).str.split(",")
            device_s = np.repeat(numbers(own["ms"]) / 1000, cells.list.len().to_numpy(int))
            values = numbers(cells.list.flatten().astype(str), strict=False)
            pieces[str(tag)].append(np.column_stack([device_s, values]))
    if damaged:
        notes.append(f"{damaged} damaged packets were left out")
    tables = {tag: np.concatenate(pieces.pop(tag)) for tag in list(pieces)}
    if not tables:
        return None, {}
    first_s = min(rows[0, 0] for rows in tables.values())
    local, speed = _fitted_clock(pd.concat(clock_packets), first_s, notes)
    origin, unzoned = local_start(local, clock)
    notes += unzoned
    return origin, {
        tag: _Channel((rows[:, 0] - first_s) * speed, rows[:, 1]) for tag, rows in tables.items()
    }


def _packets(card: Entry, notes: list[str]) -> Iterator[pd.DataFrame]:
    """The card's packets as text, some at a time."""
    with card.text(LARGEST_TABLE_BYTES) as file:
        for block in text_blocks(file):
            whole, _, last = _with_commas(block).rpartition("\n")
            if last:  # the device ends every line
                notes.append(CUT_SHORT)
            lines = pd.Series(whole.split("\n"), dtype=_ARROW_TEXT)
            yield lines.str.extract(_PACKET).dropna().astype(str)


def _with_commas(text: str) -> str:
    """Rows as the device writes them, from those that a spreadsheet has saved."""
    if separator := next((mark for mark in ";\t" if text.count(mark) > text.count("\n")), None):
        text = text.replace(",", ".").replace(separator, ",")
    return text.replace('"', "").replace(" ", "")


def _fitted_clock(
    packets: pd.DataFrame, first_s: float, notes: list[str]
) -> tuple[pd.Timestamp | None, float]:
    """The local time at the device's ``first_s``, and the length of the device's second.

    The network can only delay a computer's time. So the line runs through the least delayed packet
    of the first third and that of the last.
    """
    local = pd.to_datetime(packets["values"].str[:26], format=_LOCAL_TIME, errors="coerce")
    used = (local.notna() & (packets["tag"] == "TL")).to_numpy()
    if not used.any():
        if not (used := local.notna().to_numpy()).any():
            return None, 1.0
        notes.append("it holds no computer's time, so its start is that in its name")
    local = local[used]
    device_s = numbers(packets["ms"][used]) / 1000 - first_s
    ahead_s = (local - local.iloc[0]).dt.total_seconds().to_numpy() - device_s
    third = max(len(ahead_s) // 3, 1)
    early = int(ahead_s[:third].argmax())
    late = len(ahead_s) - third + int(ahead_s[-third:].argmax())
    span_s = device_s[late] - device_s[early]
    drift = (ahead_s[late] - ahead_s[early]) / span_s if span_s > _DRIFT_FROM_S else 0.0
    if abs(drift) > _LARGEST_DRIFT:
        notes.append("the computer's clock jumped, so only its earlier times were used")
        drift = 0.0
    offset_s = ahead_s[early] - drift * device_s[early]
    return local.iloc[0] + pd.Timedelta(round(offset_s * 1e6), "us"), 1 + drift


def _stream(
    kind: str, origin: pd.Timestamp | None, channels: _Channels, notes: list[str]
) -> Stream | None:
    known, unit, usual_hz = _SENSORS[kind]
    if not (tags := [tag for tag in known if tag in channels]):
        return None
    first = channels[tags[0]]
    if kind == "rr":
        rr_s = convert(first.values, unit, kind)
        opening_s = first.time_s[0] - np.nan_to_num(rr_s[0])
        opening = None if origin is None else origin + pd.Timedelta(round(opening_s * 1e6), "us")
        return intervals(opening, first.time_s - opening_s, rr_s, notes=[*notes, _OWN_BEATS])
    if kind == "hr":
        bpm = np.where(first.values > 0, first.values, np.nan)
        return build(kind, origin, first.time_s, bpm, notes=[*notes, _OWN_BEATS])
    if kind == "temperature":  # the tags are different sensors
        tags = tags[:1]
    if kind in ("acc", "gyro", "mag") and len(tags) < len(known):
        notes = [*notes, f"of its three axes, it has only {' and '.join(tags)}"]
    time_s, values = _joined([_spread(channels[tag], usual_hz) for tag in tags])
    names = {"ppg": tuple(tags), "eda": (), "temperature": ()}
    axes = tuple(tag[-1].lower() for tag in tags)
    values = convert(values, unit, kind)
    return build(kind, origin, time_s, values, names.get(kind, axes), notes=notes)


def _spread(channel: _Channel, usual_hz: float) -> _Channel:
    """Values that share a time are spread back from it, as far as the time before if it is near."""
    order = np.argsort(channel.time_s, kind="stable")
    stamps_s, counts = np.unique(channel.time_s, return_counts=True)
    steps_s = np.diff(stamps_s, prepend=-np.inf) / counts
    usual_s = np.median(steps_s[1:]) if len(steps_s) > 1 else 1 / usual_hz
    steps_s[steps_s > _LONGEST_STEP * usual_s] = usual_s
    from_last = np.repeat(np.cumsum(counts) - 1, counts) - np.arange(len(order))
    time_s = channel.time_s[order] - from_last * np.repeat(steps_s, counts)
    return _Channel(time_s, channel.values[order])


def _joined(channels: list[_Channel]) -> tuple[Floats, Floats]:
    """A sensor's channels at the times of the fullest. What another one lost is missing."""
    time_s = max((channel.time_s for channel in channels), key=len)
    step_s = np.median(np.diff(time_s)) if len(time_s) > 1 else 1.0
    values = []
    for channel in channels:
        if (
            len(channel.time_s) == len(time_s)
            and np.abs(channel.time_s - time_s).max() < 2 * step_s
        ):
            values.append(channel.values)
            continue
        nearest = np.searchsorted((channel.time_s[1:] + channel.time_s[:-1]) / 2, time_s)
        is_near = np.abs(channel.time_s[nearest] - time_s) < 0.75 * step_s
        values.append(np.where(is_near, channel.values[nearest], np.nan))
    return time_s, np.column_stack(values)
