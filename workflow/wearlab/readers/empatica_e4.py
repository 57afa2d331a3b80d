"""Empatica E4: a session's folder or zip, or one of its files.

The files have no column names. Row 1 is the start in UTC and row 2 the rate, which tells the
sensors apart, except for the two at 4 Hz.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.readers.common.archive import Entry, entries
from wearlab.readers.common.build import build, events
from wearlab.readers.common.probe import Probe
from wearlab.readers.common.units import convert
from wearlab.signal.spill import PIECE_ROWS, concatenated
from wearlab.signal.windows import batches
from wearlab.stream import Stream
from wearlab.text.blocks import text_blocks
from wearlab.text.clock import EPOCH, Clock
from wearlab.text.decode import head_text
from wearlab.text.delimited import numbers, parse_rows

PRIORITY = 5
_COUNTS_PER_G = 64
_NAMES = {
    "bvp": "ppg",
    "acc": "acc",
    "hr": "hr",
    "ibi": "rr",
    "eda": "eda",
    "temp": "temperature",
    "tags": "event",
}
# A spreadsheet's 1.71E+09 has lost the time, so an exponent needs most of the digits.
_UNIX = r"[12]\d{9}(?:[.,]\d+)?|[12]\.\d{7,}[eE]\+?0?9"
_START = rf"(?:{_UNIX}|\d{{4}}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(?:\.\d+)?)"
_TITLES = re.compile(r'^(?:(?![ "]*\d)[^\n]*\n){0,6}')
_NEXT = r"[ \xa0]*[,;\t][ \xa0]*"
_END = r"[,;\t ]*(?:\n|$)"
_ZEROS = r"(?:[.,]0+)?(?:e\+?0+)?"
_OPENINGS = {
    "rr": rf"\d[^\n]{{9,30}}{_NEXT}IBI{_END}",
    "acc": rf"{_START}(?:{_NEXT}{_START}){{2}}{_END}(?:32\b|3\.20*e\+?0?1)",
    "ppg": rf"{_START}{_END}(?:64{_ZEROS}|6\.40*e\+?0?1){_END}",
    "hr": rf"{_START}{_END}1{_ZEROS}{_END}",
    "eda": rf"{_START}{_END}4{_ZEROS}{_END}",
    "event": rf"(?:{_START}[,;\t ]*\n)+$",
}


def recognises(probe: Probe) -> bool:
    return any(_kind(entry) for entry in entries(probe, ".csv")[:200])


def read(probe: Probe, clock: Clock) -> list[Stream]:
    streams = []
    for entry in entries(probe, ".csv"):
        if kind := _kind(entry):
            streams.append(_stream(kind, entry))
        elif (named := _named(entry)) and (entry.size or named not in ("rr", "event")):
            if named in ("rr", "event") and not re.search(rb"\d", entry.head()):
                continue  # a session without beats or button presses
            raise InputError(f"its {named} file lacks the E4's start or rate", "Export it again.")
    if len({stream.kind for stream in streams}) < len(streams):
        raise InputError("it holds more than one E4 session", "Give each session's own folder.")
    return sorted(streams, key=lambda stream: list(_NAMES.values()).index(stream.kind))


def _kind(entry: Entry) -> str | None:
    lines = head_text(entry.head())[:4096].replace('"', "").split("\n")[:50]
    text = "".join(f"{line.strip()}\n" for line in lines if line.strip(",;\t "))
    rows = _TITLES.sub("", text)
    if _named(entry) == "event":  # its last line may be cut
        rows = re.sub(r"(?<=\n)[\d.]+\n$", "", rows)
    kind = next((kind for kind, form in _OPENINGS.items() if re.match(form, rows, re.I)), None)
    # A column of times under a heading could be anything.
    return None if kind == "event" and rows != text and _named(entry) != kind else kind


def _named(entry: Entry) -> str | None:
    """The kind that a file's name says. A tag in the name, as in ``S01_EDA.csv``, is allowed."""
    words = re.findall("[a-z]+", Path(entry.name).stem.lower())
    kinds = {_NAMES[word] for word in words if word in _NAMES}
    return kinds.pop() if len(kinds) == 1 else None


def _stream(kind: str, entry: Entry) -> Stream:
    notes: list[str] = []
    pieces = _pieces(entry, kind, notes)
    head = next(pieces)
    if kind == "event":
        times_s = [_unix_s(cell) for rows in chain([head], pieces) for cell in rows.iloc[:, 0]]
        return events(EPOCH, times_s, 0.0, ["tag"] * len(times_s), notes=notes)
    origin = EPOCH + pd.Timedelta(round(_unix_s(head.iloc[0, 0]) * 1e6), "us")
    tables = (_numbers(rows) for rows in chain([head.iloc[1 if kind == "rr" else 2 :]], pieces))
    values = concatenated(_in_our_units(kind, table) for table in tables)
    if kind in ("acc", "rr") and np.isnan(values[-1:, -1]).any():
        values, notes[:] = values[:-1], ["the last line was cut short and was dropped"]
    if kind == "rr":
        return build(kind, origin, values[:, 0], values[:, 1], notes=notes)
    if kind == "eda" and (named := _named(entry)) in ("eda", "temperature"):
        kind = str(named)
    elif kind == "eda":
        kind = "temperature" if _is_temperature(values) else "eda"
        notes.append(f"taken for {kind} by its values, since its name does not say")
    rate_hz = _numbers(head.iloc[1:2])[0, 0] if len(head) > 1 else 1.0
    parts = batches(len(values), PIECE_ROWS) or [slice(0, 0)]
    time_s = concatenated(np.arange(part.start, part.stop) / rate_hz for part in parts)
    # Times that are counted need none of the mending that copies a stream.
    return replace(
        build(kind, origin, time_s[:1], values[:1], notes=notes), time=time_s, values=values
    )


def _pieces(entry: Entry, kind: str, notes: list[str]) -> Iterator[pd.DataFrame]:
    """The file's rows, a few megabytes at a time. What was dropped is added to ``notes``."""
    width = {"acc": 3, "rr": 2}.get(kind, 1)
    line, empty = 1, 0
    texts = _texts(entry)
    text = _TITLES.sub("", next(texts))
    first = text.lstrip(",;\t \n").partition("\n")[0]
    decimal_comma = width == 1 and re.fullmatch(r"\d+,\d+", first.strip())
    separator = ";" if decimal_comma else next((mark for mark in "\t;" if mark in first), ",")
    for piece in chain([text], texts):
        whole, dropped = _whole_rows(piece, kind, in_cut_gzip=bool(entry.notes))
        notes += dropped
        rows = parse_rows(whole, separator, [f"column {i + 1}" for i in range(width)], line)
        rows.attrs["separator"] = ";"  # no value reaches the thousands with a comma in it
        steps = np.diff(rows.index[2 if line == 1 else 0 :])  # all 2 where line ends were doubled
        empty += int(np.maximum(steps - steps.min(initial=2), 0).sum())
        line += piece.count("\n")
        yield rows
    if empty and kind not in ("rr", "event"):
        notes.append(f"{empty} empty rows were dropped, so later samples may be early")


def _texts(entry: Entry) -> Iterator[str]:
    with entry.text() as file:
        yield from text_blocks(file)


def _numbers(rows: pd.DataFrame) -> Floats:
    return np.column_stack([numbers(rows[column]) for column in rows])


def _in_our_units(kind: str, values: Floats) -> Floats:
    if kind == "acc":
        values = convert(values / _COUNTS_PER_G, "g", "acc")
    return np.where(np.isfinite(values) & ((values > 0) | (kind != "hr")), values, np.nan)


def _whole_rows(text: str, kind: str, in_cut_gzip: bool) -> tuple[str, list[str]]:
    """The device ends every row, and writes each value with the same number of decimals."""
    above, _, last = text.rpartition("\n")
    if not (above and last.strip()):
        return text, []
    rows = [row for row in above[-400:].split("\n")[-4:] if row.strip()]
    rows = rows if kind == "event" else rows[1:]
    shapes = {_shape(row) for row in rows[-3:]}
    cut = (
        in_cut_gzip or last.strip()[-1] == "-" or (len(shapes) == 1 and _shape(last) < min(shapes))
    )
    if cut or (kind == "event" and not re.fullmatch(_START, last.strip(' ",;\t'))):
        return above + "\n", ["the last line was cut short and was dropped"]
    return text, []


def _shape(row: str) -> tuple[int, int]:
    """How many numbers it has, and how many decimals the last of them."""
    decimals = re.findall(r"\d+(?:\.(\d*))?", row)
    return len(decimals), len(decimals[-1]) if decimals else 0


def _unix_s(cell: str) -> float:
    if not re.fullmatch(_START, cell):
        raise InputError("a start or a button press is not a Unix time", "Export it again.")
    if "-" in cell:
        return float(pd.Timestamp(cell, tz="UTC").timestamp())
    return float(cell.replace(",", "."))


def _is_temperature(values: Floats) -> bool:
    """Temperature is written with two decimals, and conductance with six."""
    known = values[np.isfinite(values)]
    return bool(len(known) and np.median(known) > 5 and np.abs(known - known.round(2)).max() < 1e-5)
