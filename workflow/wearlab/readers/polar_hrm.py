"""Polar HRM: INI-like sections, with beat intervals or heart rate under ``[HRData]``."""

import re

import numpy as np
import pandas as pd

from wearlab.errors import InputError
from wearlab.readers.common.build import build, chained
from wearlab.readers.common.probe import Probe
from wearlab.stream import Stream
from wearlab.text.clock import Clock
from wearlab.text.cut import without_cut_line
from wearlab.text.decode import read_text
from wearlab.text.delimited import numbers, parse_rows

_BEAT_TO_BEAT, _LAPS_ONLY = 238, 204  # values of Interval that are not seconds


def recognises(probe: Probe) -> bool:
    return any(line.strip(' \t",;').lower() == "[params]" for line in probe.lines[:10])


def read(probe: Probe, clock: Clock) -> list[Stream]:
    text = read_text(probe.path)
    interval = int(_parameter(text, "Interval", r"\d+"))
    section = re.search(r"(?is)\[HRData\][^\n]*\n([^\[]*)", text)
    if not section or interval in (0, _LAPS_ONLY):
        raise InputError("it has no samples under [HRData]", "Export it again.")
    body, notes = without_cut_line(re.sub(r"(?m)^[ \t]+", "", section[1]).replace(" ", "\t"), "\t")
    first_line = text.count("\n", 0, section.start(1)) + 1
    values = numbers(parse_rows(body, "\t", ["HRData"], first_line)["HRData"])
    origin = _start(text, clock)
    if interval == _BEAT_TO_BEAT:
        return [chained(origin, values / 1000, notes=notes)]
    time_s = np.arange(len(values)) * interval
    return [build("hr", origin, time_s, np.where(values > 0, values, np.nan), notes=notes)]


def _start(text: str, clock: Clock) -> pd.Timestamp:
    date = _parameter(text, "Date", r"\d{8}")
    time = _parameter(text, "StartTime", r"\d+:\d+:\d+(?:[.,]\d+)?")
    local = f"{date[:4]}-{date[4:6]}-{date[6:]} {time}"
    return clock.moments(pd.Series([local], name="Date and StartTime")).iloc[0]


def _parameter(text: str, name: str, pattern: str) -> str:
    if not (match := re.search(rf'(?im)^[ \t"]*{name} *= *({pattern})', text)):
        raise InputError(f"[Params] gives no {name}", "Export it again.")
    return match[1]
