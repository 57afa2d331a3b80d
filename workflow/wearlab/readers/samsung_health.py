"""Samsung Health's export of personal data: the table of heart rates, or its folder or zip.

``start_time`` is UTC, as Samsung's description of the data type says; ``time_offset`` only tells
where the wearer was. A row that sums up an hour names a JSON file with that hour's readings.
"""

import json
from pathlib import PurePosixPath

import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.readers.common.archive import Entry, only
from wearlab.readers.common.build import build
from wearlab.readers.common.many import within
from wearlab.readers.common.probe import Probe
from wearlab.readers.common.sidecars import SAMSUNG_TABLE, samsung_bins
from wearlab.stream import Stream
from wearlab.text.clock import EPOCH, Clock
from wearlab.text.cut import without_cut_line
from wearlab.text.decode import decode, head_text
from wearlab.text.delimited import find_header, numbers, parse_table

_DEPTH = 2  # Samsung Health/samsunghealth_NAME_DATE
_PREFIX = "com_samsung_health_heart_rate_"
_NEEDED = {"start_time", "heart_rate", "heart_beat_count"}


def recognises(probe: Probe) -> bool:
    return bool(_tables(probe))


def read(probe: Probe, clock: Clock) -> list[Stream]:
    entry = only(_tables(probe), "Samsung Health table of heart rates")
    text, notes = without_cut_line(decode(entry.content()), _separator(entry) or ",")
    table = parse_table(text, _is_header, "start_time and heart_rate")
    if table.empty:
        raise InputError("it has a header but no rows", "Export it again.")
    table = table.rename(columns=lambda name: name.removeprefix(_PREFIX))
    readings = pd.DataFrame(
        {
            "unix_s": _unix_s(table["start_time"]),
            "bpm": numbers(table["heart_rate"]),
            "device": table.get("deviceuuid", ""),
            "bins": table.get("binning_data", ""),
        }
    )
    readings = _unbinned(readings, _bin_files(probe, entry), notes)
    devices = _by_device(readings.sort_values("unix_s", kind="stable"))
    streams = []
    for number, rows in enumerate(devices, 1):
        source = f"device {number}" if len(devices) > 1 else ""
        bpm = rows["bpm"].where(rows["bpm"] > 0)
        streams.append(build("hr", EPOCH, rows["unix_s"], bpm, source=source, notes=notes))
    return streams


def _tables(probe: Probe) -> list[Entry]:
    """Found by name among an export's files, and by content if it was renamed."""
    found = within(probe, ".csv", _DEPTH)
    named = [entry for entry in found if SAMSUNG_TABLE.fullmatch(PurePosixPath(entry.name).name)]
    return [entry for entry in named or found[:200] if _separator(entry)]


def _is_header(keys: list[str]) -> bool:
    """Older exports have the names without their prefix."""
    return {key.removeprefix(_PREFIX) for key in keys} >= _NEEDED


def _separator(entry: Entry) -> str | None:
    """None unless the file is the table of heart rates."""
    found = find_header(head_text(entry.head()[:8000]).split("\n")[:10], _is_header)
    return found[1] if found else None


def _unix_s(stamps: pd.Series) -> Floats:
    if stamps.str.fullmatch(r"\d{13}|").all():
        return numbers(stamps) / 1000
    return (Clock("UTC").moments(stamps) - EPOCH).dt.total_seconds().to_numpy(float)


def _bin_files(probe: Probe, table: Entry) -> dict[str, Entry]:
    found = within(probe, ".json", 0) if table.member else map(Entry, samsung_bins(table.path))
    return {PurePosixPath(entry.name).name: entry for entry in found}


def _unbinned(readings: pd.DataFrame, files: dict[str, Entry], notes: list[str]) -> pd.DataFrame:
    """The readings, with each hour's own in place of its summary wherever its file is at hand."""
    singles, replaced = [], []
    hours = readings[readings["bins"] != ""]
    for line, name, device in zip(hours.index, hours["bins"], hours["device"], strict=True):
        if name in files and (bins := _bins(files[name])):
            singles += [(unix_s, bpm, device) for unix_s, bpm in bins]
            replaced.append(line)
    if summaries := len(hours) - len(replaced):
        notes.append(
            f"{summaries} rows each sum up as much as an hour, and are dated at its start: "
            "their single readings need the export's jsons folder"
        )
    if not singles:
        return readings
    unbinned = pd.DataFrame(singles, columns=["unix_s", "bpm", "device"])
    return pd.concat([readings.drop(index=replaced), unbinned], ignore_index=True)


def _bins(entry: Entry) -> list[tuple[float, float]]:
    """Unix times and rates. There are none in a damaged file."""
    try:
        bins = json.loads(entry.content())
        return [(float(each["start_time"]) / 1000, float(each["heart_rate"])) for each in bins]
    except (ValueError, KeyError, TypeError):
        return []


def _by_device(readings: pd.DataFrame) -> list[pd.DataFrame]:
    """Devices in use at the same time stay apart, the fullest first. Successive ones are joined."""
    spans = readings.groupby("device")["unix_s"].agg(["min", "max"]).sort_values("min")
    if (spans["min"].to_numpy()[1:] > spans["max"].to_numpy()[:-1]).all():
        return [readings]
    return sorted((rows for _, rows in readings.groupby("device")), key=len, reverse=True)
