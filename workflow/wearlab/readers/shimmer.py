"""Shimmer Consensys CSV: a row of names, a row of units, then samples in Unix time."""

import re
from collections import defaultdict

import numpy as np
import pandas as pd

from wearlab.arrays import GRAVITY, Floats
from wearlab.errors import InputError
from wearlab.readers.common.build import build
from wearlab.readers.common.probe import Probe
from wearlab.readers.common.text import from_unix, has_header, load_table
from wearlab.stream import Stream
from wearlab.text.clock import Clock
from wearlab.text.delimited import key, numbers

_STAMP = re.compile(r"(.*?)timestamp(?:sync)?_unix(?:_cal)?")
_VOLTS = {"v": 1.0, "mv": 1e-3, "uv": 1e-6, "μv": 1e-6}
# kind: the channel's name, and the scale for each unit (None: kept as recorded)
_KINDS: dict[str, tuple[str, dict[str, float] | None]] = {
    "acc": (
        r"accel(?P<sensor>_\w+)?_(?P<name>[xyz])",
        {"m_s_2": 1.0, "m_s²": 1.0, "g": GRAVITY},
    ),
    "gyro": (r"gyro(?P<sensor>_\w+)?_(?P<name>[xyz])", {"deg_s": np.pi / 180, "rad_s": 1.0}),
    "mag": (r"mag(?P<sensor>_\w+)?_(?P<name>[xyz])", None),
    "hr": (r"(?P<sensor>(?:ppg|ecg)_?to_?hr\w*)", {"bpm": 1.0}),
    "ppg": (r"(?P<name>ppg(?!\w*ibi)\w*)", None),
    "ecg": (r"ecg_(?!\w*(?:status|ibi|resp))(?P<name>\w+?)(?:_\d\dbit)?", _VOLTS),
    "emg": (r"emg_(?!\w*status)(?P<name>\w+?)(?:_\d\dbit)?", _VOLTS),
    "eda": (r"gsr\w*conductance", {"us": 1.0, "μs": 1.0, "usiemens": 1.0}),
    "temperature": (
        r"(?P<sensor>(?:skin_)?temperature\w*)",
        {"degrees_celsius": 1.0, "degrees_c": 1.0, "c": 1.0},
    ),
}


def recognises(probe: Probe) -> bool:
    return has_header(probe, _is_header)


def read(probe: Probe, clock: Clock) -> list[Stream]:
    table, notes = load_table(probe, _is_header, "a Shimmer Unix timestamp")
    stamps = {
        match[1]: name
        for name in sorted(table.columns, reverse=True)
        if (match := _STAMP.fullmatch(name))
    }
    if not stamps:
        raise InputError("it has no Unix timestamp", "Export it with the Unix time format.")
    if re.search(r"\d", table[next(iter(stamps.values()))].iloc[0]):
        raise InputError("the row of units under the names is missing", "Use the original file.")
    units, rows = table.iloc[0], table.iloc[1:]
    if rows.empty:
        raise InputError("it has a header but no rows", "Export it again.")
    streams = []
    for number, (device, stamp) in enumerate(sorted(stamps.items()), 1):
        # The device's name is the user's choice, and may be the wearer's.
        label = f"device {number} " if len(stamps) > 1 else ""
        own = [name for name in rows.columns if _device_of(name, list(stamps)) == device]
        groups, skipped = _channels(rows, units[own], device)
        synced = stamp.replace("timestamp_unix", "timestampsync_unix")
        origin, time_s = from_unix(numbers(rows[synced if synced in rows else stamp]), 1e3)
        for (kind, sensor, unit), channels in groups.items():
            names = tuple(sorted(channels) if kind in ("acc", "gyro", "mag") else channels)
            values = np.column_stack([channels[name] for name in names])
            source = (label + sensor).strip()
            streams.append(
                build(kind, origin, time_s, values, names, unit, source, notes=notes + skipped)
            )
    return sorted(streams, key=lambda stream: list(_KINDS).index(stream.kind))


def _is_header(keys: list[str]) -> bool:
    named = any(name.endswith(("_cal", "_uncal")) and "timestamp" in name for name in keys)
    return named and len(keys) > 1


def _device_of(name: str, devices: list[str]) -> str | None:
    return max((device for device in devices if name.startswith(device)), key=len, default=None)


def _channels(
    rows: pd.DataFrame, units: pd.Series, device: str
) -> tuple[dict[tuple[str, str, str], dict[str, Floats]], list[str]]:
    """One device's channels in our units, by kind, sensor and unit, and notes on the rest."""
    groups: dict[tuple[str, str, str], dict[str, Floats]] = defaultdict(dict)
    skipped = set()
    for column, unit in zip(map(str, units.index), units, strict=True):
        if column.endswith("_uncal") and column.removesuffix("uncal") + "cal" in rows:
            continue
        channel = re.sub(r"_(un)?cal$", "", column.removeprefix(device))
        if re.fullmatch(r"gsr(\w*resistance)?", channel) and key(unit) == "kohms":
            if not units.index.str.contains("conductance").any():
                kohms = numbers(rows[column])
                groups["eda", "", ""]["eda"] = 1000 / np.where(kohms > 0, kohms, np.nan)
            continue
        for kind, (pattern, scales) in _KINDS.items():
            if not (match := re.fullmatch(pattern, channel)):
                continue
            if scales is not None and key(unit) not in scales:
                skipped.add(
                    f"{kind} channels that are uncalibrated or in an unknown unit were left out"
                )
                break
            values = numbers(rows[column]) * (scales[key(unit)] if scales else 1.0)
            parts = match.groupdict("")
            group = kind, parts.get("sensor", "").strip("_").upper(), "V" if scales else unit
            values = np.where(values > 0, values, np.nan) if kind == "hr" else values
            groups[group][parts.get("name", kind)] = values
            break
    return groups, sorted(skipped)
