"""A guess at the cells that a plain table's row needs. The user has to confirm it."""

import re
from pathlib import Path

from wearlab.readers.common.archive import Entry
from wearlab.text.clock import UNIX_FROM_S
from wearlab.text.decode import head_text
from wearlab.text.delimited import key, split
from wearlab.text.layout import separator_of

_KINDS = {
    "rr": r"rr|ibi|rri",
    "hr": r"hr|bpm|heart_?rate",
    "ppg": r"ppg|bvp|pleth",
    "acc": r"acc|accel\w*",
    "gyro": r"gyro\w*",
    "ecg": r"ecg|ekg",
    "eda": r"eda|gsr",
    "temperature": r"temp|temperature",
}
_UNITS = {"ns": 1e9, "us": 1e6, "ms": 1e3, "s": 1.0}
_NUMBER = r"[-+]?\d[\d.,]*([eE][-+]?\d+)?"


def table_cells(path: Path) -> dict[str, str] | None:
    """None unless it is text whose rows hold numbers, the same count of cells in each."""
    text = head_text(Entry(path).head())
    lines = [line for line in text.split("\n")[:-1][:40] if line.strip() and line[0] != "#"]
    if "\0" in text or len(lines) < 3:
        return None
    separator = separator_of(lines)
    rows = [split(line, separator) for line in lines]
    rows = [row for row in rows if len(row) == len(rows[-1])]
    if 2 * len(rows) < len(lines) or not any(re.fullmatch(_NUMBER, cell) for cell in rows[-1]):
        return None
    examples = dict(zip(rows[0], rows[-1], strict=True))
    kind = _kind(path.name) or next(filter(None, map(_kind, examples)), "")
    times = [name for name in examples if re.search(r"time|date|^t$", key(name))]
    rest = [name for name in examples if name not in times and not re.fullmatch(_NUMBER, name)]
    axes = [name for name in rest if re.search(r"(^a?|_)[xyz](_|$)", key(name))]
    if kind in ("acc", "gyro"):
        columns = axes
    else:
        columns = [name for name in rest if kind and _kind(name) == kind][:1]
    return {
        "kind": kind,
        "columns": "+".join(columns or (rest if len(rest) == 1 else [])),
        "time_column": times[0] if times else "",
        "time_unit": _time_unit(examples[times[0]]) if times else "",
    }


def _kind(name: str) -> str:
    named = (kind for kind, form in _KINDS.items() if re.search(f"(^|_)({form})(_|$)", key(name)))
    return next(named, "")


def _time_unit(cell: str) -> str:
    """Only Unix time shows its unit."""
    time = float(cell) if re.fullmatch(r"\d+(\.\d*)?([eE]\+?\d+)?", cell) else 0
    return next((unit for unit, count in _UNITS.items() if time > UNIX_FROM_S * count), "")
