"""YEI / Yost 3-Space data logger: a format string, then rows timed by the chip or the calendar."""

import re

import numpy as np
import pandas as pd

from wearlab.arrays import GRAVITY, Floats
from wearlab.errors import InputError
from wearlab.readers.common.build import build
from wearlab.readers.common.probe import Probe
from wearlab.readers.common.text import columns
from wearlab.stream import Stream
from wearlab.text.clock import Clock, seconds_from_first
from wearlab.text.cut import without_cut_line
from wearlab.text.decode import read_text
from wearlab.text.delimited import numbers, parse_rows

_FORMAT = re.compile(r"(?im)^.{0,8}#\s*Data format\s*:.*%\w+\(.*$")
_SENSORS = {"acc": ("accel",), "gyro": ("gyro",), "mag": ("mag", "compass")}
_CALENDAR = ["year", "month", "day", "hours", "minutes", "seconds"]
_CHIP_WRAP_US = 2.0**32


def recognises(probe: Probe) -> bool:
    return any(_FORMAT.match(line) for line in probe.lines[:10])


def read(probe: Probe, clock: Clock) -> list[Stream]:
    table, notes = _load(probe)
    origin, time_s = _times(table, clock)
    streams = []
    for kind, sensors in _SENSORS.items():
        if names := _axes(table, sensors):
            values, said = columns(table, names), list(notes)
            if kind == "acc":
                values = values * _acc_scale(values, said)
            axes = tuple(name[-1] for name in names)
            streams.append(build(kind, origin, time_s, values, axes, "G", notes=said))
    return streams


def _load(probe: Probe) -> tuple[pd.DataFrame, list[str]]:
    """One column for each field of the format string, the parts of a date included."""
    text = read_text(probe.path)
    if not (header := _FORMAT.search(text[:65_536])):
        fix = "State its columns and units in the recordings sheet."
        raise InputError("it has no '# Data format' line", fix)
    names = re.findall(r"%\w+\(([^)]*)\)", header[0].lower())
    body = text[header.end() + 1 :].replace('"', "")
    if "#" in body:
        body = re.sub(r"(?m)^.{0,8}#.*$", "", body)
    if re.search(r"[;\t|]", body[:2000]):
        body = body.replace(",", ".")
    for mark in "/:;\t|":
        body = body.replace(mark, ",")
    if re.search(r"(?m)  |, | ,|^ | $", body[:2000]):
        body = re.sub(r"(?m)(?<![^,\n]) +| +(?=[ ,]|$)", "", body)
    body, notes = without_cut_line(body.replace(" ", ","), ",")
    table = parse_rows(body, ",", names, first_line=text.count("\n", 0, header.end()) + 2)
    if table.empty:
        raise InputError("it has a header but no rows", "Export it again.")
    return table, notes


def _times(table: pd.DataFrame, clock: Clock) -> tuple[pd.Timestamp | None, Floats]:
    if set(_CALENDAR) <= set(table.columns):
        return seconds_from_first(clock.to_utc(_calendar(table)))
    if "chiptimeus" not in table:
        raise InputError("its rows have no time", "Log with chip time, or with date and time.")
    chip_us = numbers(table["chiptimeus"])
    wraps = np.cumsum(np.diff(chip_us, prepend=chip_us[0]) < -_CHIP_WRAP_US / 2)
    chip_us = chip_us + wraps * _CHIP_WRAP_US
    if (restarts := np.diff(chip_us) < -1e6).any():
        cause = f"line {table.index[restarts.argmax() + 1]}: the chip time starts again"
        raise InputError(cause, "Split the file there.")
    return clock.origin(), (chip_us - np.nanmin(chip_us)) / 1e6


def _calendar(table: pd.DataFrame) -> pd.Series:
    year, month, day, hours, minutes, seconds = columns(table, _CALENDAR).T
    parts = {"year": np.where(year < 100, year + 2000, year), "month": month, "day": day}
    dates = pd.to_datetime(pd.DataFrame(parts, table.index), errors="coerce")
    if (wrong := dates.isna() & np.isfinite(day)).any():
        raise InputError(f"line {wrong.idxmax()}: there is no such date", "Use the original file.")
    return dates + pd.to_timedelta(np.round((hours * 3600 + minutes * 60 + seconds) * 1e6), "us")


def _axes(table: pd.DataFrame, sensors: tuple[str, ...]) -> list[str]:
    for stem in (prefix + sensor for prefix in ("corrected", "raw", "") for sensor in sensors):
        if names := [stem + axis for axis in "xyz" if stem + axis in table]:
            return names
    return []


def _acc_scale(values: Floats, notes: list[str]) -> float:
    """No unit is written, so gravity has to show it."""
    typical = np.median(np.sqrt(np.nansum(values**2, axis=1)))
    if typical > 3 * GRAVITY:
        raise InputError("its acceleration is neither in g nor in m/s²", "Log corrected data.")
    if typical > 0.6 * GRAVITY:
        notes.append("acceleration was taken to be in m/s², by its size")
        return 1.0
    return GRAVITY
