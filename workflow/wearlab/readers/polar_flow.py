"""Polar Flow and Polar Beat CSV: a summary of two lines, then heart rate once a second."""

import re

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.readers.common.build import build
from wearlab.readers.common.probe import Probe
from wearlab.readers.common.text import has_header, load_table
from wearlab.stream import Stream
from wearlab.text.clock import Clock
from wearlab.text.delimited import find_header, key, naming, numbers, split

_is_summary = naming("sport", "date", "start_time", "duration", "calories")
_is_samples = naming("sample_rate", "time")


def recognises(probe: Probe) -> bool:
    return has_header(probe, _is_samples) or has_header(probe, _is_summary)


def read(probe: Probe, clock: Clock) -> list[Stream]:
    table, notes = load_table(probe, _is_samples, "the samples' Time")
    name = next((name for name in table.columns if re.fullmatch(r"hr(_\w+)?", name)), None)
    if name is None or not ((bpm := numbers(table[name])) > 0).any():
        raise InputError("the session has no heart rate", "Export one recorded with a sensor.")
    bpm = np.where(bpm > 0, bpm, np.nan)
    return [build("hr", _start(probe, clock), _elapsed_s(table["time"]), bpm, notes=notes)]


def _start(probe: Probe, clock: Clock) -> pd.Timestamp | None:
    if (found := find_header(probe.lines, naming("date", "start_time"))) is None:
        if clock.start:
            return clock.origin()
        raise InputError("the summary with its Date and Start time is missing", "State the start.")
    index, separator, cells = found
    row = next((line for line in probe.lines[index + 1 :] if line.strip(separator + ' "')), "")
    summary = dict(zip(map(key, cells), split(row, separator), strict=False))
    if not (summary.get("date") and summary.get("start_time")):
        raise InputError("its Date or Start time is empty", "Export it again.")
    text = f"{summary['date']} {summary['start_time']}"
    start = pd.Series([text], [index + 2], name="Date and Start time")
    return clock.moments(start, day_first=True).iloc[0]


def _elapsed_s(time: pd.Series) -> Floats:
    if (wrong := ~time.str.fullmatch(r"(\d+:\d\d?:\d\d?([.,]\d+)?)?")).any():
        raise InputError(f"line {wrong.idxmax()}: 'Time' is not HH:MM:SS", "Use the original file.")
    elapsed_s = pd.to_timedelta(time.str.replace(",", ".")).dt.total_seconds().to_numpy(float)
    past_a_day = np.diff(elapsed_s, prepend=elapsed_s[0]) < -80_000
    return elapsed_s + 86_400.0 * np.cumsum(past_a_day)
