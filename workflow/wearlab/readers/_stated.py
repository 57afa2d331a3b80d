"""Any table, read as its row of the recordings sheet describes it."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.readers._archive import GZIP, Entry
from wearlab.readers._build import build
from wearlab.readers._dispatch import blamed_on, checked_probe
from wearlab.readers._probe import Probe
from wearlab.readers._units import convert
from wearlab.stream import Stream
from wearlab.text.clock import EPOCH, UNIX_FROM_S, Clock, seconds_from_first
from wearlab.text.decode import decode, read_text
from wearlab.text.delimited import key, naming, numbers, parse_rows, parse_table

_PER_SECOND = {"s": 1.0, "ms": 1e3, "us": 1e6, "µs": 1e6, "μs": 1e6, "ns": 1e9}
IN_SHEET = "in the recordings sheet"


def read_stated(row: dict[str, Any]) -> Stream:
    with blamed_on(row["file"]):
        text, notes = _text(checked_probe(row["file"])), []
        names = [key(name) for name in row["columns"].split("+")]
        table = _table(text, [*row["columns"].split("+"), *filter(None, [row["time_column"]])])
        if len(table) > 1 and not text.endswith("\n") and _looks_cut(table):
            table, notes = table.iloc[:-1], ["the last row was cut short and dropped"]
        if table.empty:
            raise InputError("it has no rows", "Export it again.")
        if row["source"]:
            table = _from_source(table.drop(columns=names), row["source"]).join(table[names])
        values = np.column_stack([numbers(table[name]) for name in names])
        values = values * row.get("scale", 1.0) + row.get("offset", 0.0)
        kind = row["kind"]
        if kind in ("acc", "gyro") and len(names) != 3:
            raise InputError(f"{kind} needs three columns", f"Name them as x+y+z {IN_SHEET}.")
        if kind not in ("ppg", "resp", "spo2", "breaths", "activity"):
            values = convert(values, row["unit"] or {"hr": "bpm"}.get(kind, ""), kind)
        if kind in ("hr", "rr"):
            values = np.where(values > 0, values, np.nan)
        if kind == "rr" and (values > 0).any() and not 0.1 < np.nanmedian(values) < 10:
            cause = f"its intervals cannot be in {row['unit']}"
            raise InputError(cause, f"Check their unit {IN_SHEET}.")
        origin, time_s = _times(table, row, values)
        channels = () if kind in ("acc", "gyro") else tuple(names)
        stream = build(
            kind, origin, time_s, values, channels, row["unit"], notes=notes, format="table"
        )
        if origin is None and len(stream.time):  # its times are all that ties it to other files
            return replace(stream, time=stream.time + np.nanmin(time_s))
        return stream


def _text(probe: Probe) -> str:
    if probe.members:
        raise InputError("it is a workbook or a zip archive", "Save or unpack the table as CSV.")
    if probe.head.startswith(GZIP):
        return decode(Entry(probe.path).content())
    return read_text(probe.path)


def _from_source(table: pd.DataFrame, source: str) -> pd.DataFrame:
    """The rows with a cell that is this text or, failing any, that holds it."""
    cells, wanted = table.apply(lambda column: column.str.casefold()), source.casefold()
    rows = cells.eq(wanted).any(axis=1)
    if not rows.any():
        rows = cells.apply(lambda column: column.str.contains(wanted, regex=False)).any(axis=1)
    if not rows.any():
        raise InputError("no row names the stated source", f"Check source {IN_SHEET}.")
    return table[rows]


def _table(text: str, typed: list[str]) -> pd.DataFrame:
    names = [key(name) for name in typed]
    if not all(name.isdigit() for name in names):
        return parse_table(text, naming(*names), ", ".join(typed))
    first = re.search(r'^\s*"?[-+.\d].*', text, re.MULTILINE)
    if first is None:
        raise InputError("no row starts with a number", f"Name its columns {IN_SHEET}.")
    separator = next((mark for mark in ";\t|," if mark in first[0]), ",")
    numbered = [str(n + 1) for n in range(first[0].count(separator) + 1)]
    if not set(names) <= set(numbered):
        raise InputError(f"it has only {len(numbered)} columns", f"Check them {IN_SHEET}.")
    return parse_rows(
        text[first.start() :], separator, numbered, text.count("\n", 0, first.start()) + 1
    )


def _looks_cut(table: pd.DataFrame) -> bool:
    """Whether the last row's last cell is shorter than that of every row just before it."""
    lengths = table.iloc[-50:, -1].str.len()
    return bool(lengths.iloc[-1] < lengths.iloc[:-1].min())


def _times(table: pd.DataFrame, row: dict[str, Any], values: Floats) -> tuple[Any, Floats]:
    clock = Clock(row["timezone"], row["start"])
    if not row["time_column"]:
        if row["rate_hz"] > 0:
            return clock.origin(), np.arange(len(table)) / row["rate_hz"]
        if row["kind"] == "rr":
            return clock.origin(), np.nancumsum(values[:, 0])
        raise InputError("its rows have no times", f"Give time_column or rate_hz {IN_SHEET}.")
    cells = table[key(row["time_column"])]
    if not row["time_unit"]:
        if cells.str.fullmatch(r"[-+\d.,eE]*").all():
            raise InputError("its times are numbers", f"Give their time_unit {IN_SHEET}.")
        return seconds_from_first(clock.moments(cells))
    time_s = numbers(cells) / _PER_SECOND[row["time_unit"]]
    if (typical_s := np.nanmedian(time_s)) > 5 * UNIX_FROM_S:
        cause = f"its times are too large to be in {row['time_unit']}"
        raise InputError(cause, f"Check time_unit {IN_SHEET}.")
    if typical_s > UNIX_FROM_S:
        return EPOCH + pd.Timedelta(int(typical_s), "s"), time_s - int(typical_s)
    return clock.origin(), time_s - (np.nanmin(time_s) if clock.origin() else 0)
