"""OpenSignals text from BITalino and biosignalsplux devices. Their addresses are not kept."""

import json
import re
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.readers.common.labelled import NO_KIND, Signal, grouped, local_start
from wearlab.readers.common.probe import Probe
from wearlab.stream import Stream
from wearlab.text.clock import Clock
from wearlab.text.cut import without_cut_line
from wearlab.text.decode import read_text
from wearlab.text.delimited import numbers, parse_rows

PRIORITY = 1
# From the sensors' data sheets: value = (count / 2ⁿ - zero) × span, with span = supply / gain.
_BITALINO = {
    "ecg": (0.5, 3.3 / 1100, "V"),
    "emg": (0.5, 3.3 / 1009, "V"),
    "eda": (0.0, 3.3 / 0.132, "µS"),
}
_PLUX = {
    "ecg": (0.5, 3.0 / 1019, "V"),
    "emg": (0.5, 3.0 / 1000, "V"),
    "eda": (0.0, 3.0 / 0.12, "µS"),
}
_CONVERTED = {"ecg": "mV", "emg": "mV", "eda": "µS"}
_KINDS = {
    "ecg": "ECG",
    "emg": "EMG",
    "eda": "EDA",
    "ppg": "BVP|PPG|PULSE",
    "resp": "RESP|PZT|RIP",
}
_Device = dict[str, Any]


def recognises(probe: Probe) -> bool:
    return any(re.match(r'[\s"]*# ?OpenSignals Text', line) for line in probe.lines[:5])


def read(probe: Probe, clock: Clock) -> list[Stream]:
    header, *rest = re.split(r"# ?EndOfHeader[^\n]*\n", read_text(probe.path), maxsplit=1)
    devices = _devices(header)
    if not (rest and (first := re.search(r"\d([\t;, ])", rest[0]))):
        raise InputError("it has a header but no rows", "Record it again.")
    body, notes = without_cut_line(rest[0], first[1])
    names = [f"column {i + 1}" for i in range(sum(len(device["column"]) for device in devices))]
    table = parse_rows(body, first[1], names, header.count("\n") + 2)
    if table[names[-1]].eq("").all():
        raise InputError("its rows have fewer columns than its header", "Use the original file.")
    streams, remaining = [], iter(names)
    for number, device in enumerate(devices, 1):
        columns = [numbers(table[next(remaining)]) for _ in device["column"]]
        origin, unzoned = local_start(_start(device), clock)
        time_s, lost = _times(device, columns[0])
        signals = [_signal(device, columns, i, time_s) for i in range(len(device["sensor"]))]
        source = f"device {number}" if len(devices) > 1 else ""
        streams += [
            replace(stream, source=source)
            for stream in grouped(signals, origin, notes + lost + unzoned)
        ]
    return streams


def _devices(header: str) -> list[_Device]:
    """In the order of their columns."""
    try:
        devices = json.loads(header[header.index("{") : header.rindex("}") + 1]).values()
        if devices and all(
            len(device["column"]) > len(device["sensor"])
            and len(device["resolution"]) >= len(device["sensor"])
            and float(device["sampling rate"]) > 0
            for device in devices
        ):
            return sorted(devices, key=lambda device: device.get("position", 0))
    except (ValueError, KeyError, TypeError):
        pass
    raise InputError("its header does not describe its devices", "Use the original file.")


def _start(device: _Device) -> datetime | None:
    moment = f"{device.get('date')} {device.get('time')}"
    if not (parts := re.fullmatch(r"(\d{4}-\d+-\d+ \d+:\d+:\d+)(?:\.(\d+))?", moment)):
        return None
    digits = (parts[2] or "0")[:6]
    try:
        return datetime.strptime(f"{parts[1]}.{digits}", "%Y-%m-%d %H:%M:%S.%f")
    except ValueError:
        return None


def _is_bitalino(device: _Device) -> bool:
    return "bitalino" in str(device.get("device")).lower() or "A1" in device["column"]


def _times(device: _Device, sequence: Floats) -> tuple[Floats, list[str]]:
    """Rows are numbered, on a BITalino modulo 16, so that lost ones leave a gap."""
    steps = np.diff(sequence) if device["column"][0] == "nSeq" else np.ones(len(sequence) - 1)
    if _is_bitalino(device) and not (sequence > 15).any():
        steps %= 16
    rows = np.append(0, np.cumsum(np.where(steps >= 1, steps, 1)))
    lost = int(rows[-1]) + 1 - len(rows)
    notes = [f"at least {lost} samples were lost, and are left as gaps"] if lost else []
    return rows / float(device["sampling rate"]), notes


def _signal(device: _Device, columns: list[Floats], index: int, time_s: Floats) -> Signal:
    """``sensor`` lists only the analogue channels, which are the last of every other list."""
    at = index - len(device["sensor"])
    sensor, values = str(device["sensor"][at]).upper(), columns[at]
    kind = next((kind for kind, names in _KINDS.items() if re.match(names, sensor)), "other")
    converted = device.get("convertedValues") or (values % 1 > 0).any()
    unit, note = "" if converted else "counts", ""
    if kind == "other":
        note = f"its sensor has {NO_KIND} or scale, so its values are as written"
    elif kind in _CONVERTED and converted:
        unit = _CONVERTED[kind]
        note = f"its values were already converted, and were taken for {unit}"
    elif kind in _CONVERTED:
        zero, span, unit = (_BITALINO if _is_bitalino(device) else _PLUX)[kind]
        values = (values / 2 ** int(device["resolution"][at]) - zero) * span
        if not re.search("bitalino_rev|biosignalsplux|channeller", str(device.get("device"))):
            note = "it was scaled as the maker's standard sensor, which this one may not be"
    label = f"{sensor} {device['column'][at]}"
    return Signal(label, unit, float(device["sampling rate"]), values, note, time_s, kind=kind)
