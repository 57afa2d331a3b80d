"""A table of events, such as ``1710812041683,walking,ENTER``, as markers."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.errors import InputError
from wearlab.readers.common.build import events
from wearlab.readers.common.dispatch import blamed_on, checked_probe
from wearlab.sheets.markers import CLOSING, OPENING
from wearlab.sheets.sheet import read_table
from wearlab.sheets.times import unix_seconds
from wearlab.stream import Stream
from wearlab.text.clock import EPOCH, UNIX_FROM_S
from wearlab.text.delimited import key

_TIME = re.compile(r"time|date|onset|^t$|^ts$|unix|utc")
_LABELS = ("activity", "phase", "task", "condition", "label", "marker", "session", "event", "name")
_LARGEST_BYTES = 1 << 20


def is_log(path: Path) -> bool:
    """Whether it has a column of times, and one that says both enter and exit, or the like."""
    if not path.is_file() or path.stat().st_size > _LARGEST_BYTES:
        return False
    try:
        return bool(_status(_table(path, "")))
    except InputError:
        return False


def read_log(
    file: str, timezone: str, columns: str = "", time_column: str = "", date_order: str = ""
) -> Stream:
    """A marker's label is its cells in ``columns``: by default its activity, then its status."""
    with blamed_on(file):
        table = _table(checked_probe(file).path, key(time_column))
        times = [key(time_column)] if time_column else list(filter(_TIME.search, table))
        names = [key(name) for name in columns.split("+")] if columns else _label(table, times)
        if set(times) == {"date", "time"}:
            table, times = table.assign(time=table.date + " " + table.time), ["time"]
        if len(times) != 1 or not names or not set(names) <= set(table):
            fix = "Name them as time_column and columns in the recordings sheet."
            raise InputError("it is unclear which columns hold its times and its labels", fix)
        names += [name for name in _status(table) if name not in names]
        zones, orders = pd.Series(timezone, table.index), pd.Series(date_order, table.index)
        time_s = unix_seconds(table[times[0]], zones, orders)
        labels = [" ".join(cells).strip() for cells in table[names].to_numpy()]
        first_s = float(np.nanmin(time_s))
        origin = EPOCH if first_s > UNIX_FROM_S else None
        return events(origin, time_s, 0.0, labels, format="log", offset_s=first_s)


def _table(path: Path, time: str) -> pd.DataFrame:
    def is_header(keys: list[str]) -> bool:
        has_time = time in keys if time else any(map(_TIME.search, keys))
        return has_time and sum(map(bool, keys)) > 1

    return read_table(path, is_header, "a column of times")


def _status(table: pd.DataFrame) -> list[str]:
    words = {name: set(table[name].str.casefold()) for name in table}
    return [name for name in table if words[name] & OPENING and words[name] & CLOSING][:1]


def _label(table: pd.DataFrame, times: list[str]) -> list[str]:
    rest = [name for name in table if name not in times + _status(table) and table[name].any()]
    return rest if len(rest) == 1 else [name for name in _LABELS if name in rest][:1]
