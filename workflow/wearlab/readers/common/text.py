"""What the readers of text exports share."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import CodeError, InputError
from wearlab.readers.common.dispatch import blamed_on
from wearlab.readers.common.probe import Probe
from wearlab.stream import Stream
from wearlab.text.clock import EPOCH
from wearlab.text.cut import without_cut_line
from wearlab.text.decode import read_text
from wearlab.text.delimited import IsHeader, find_header, numbers, parse_table

_FOLDER_DEPTH = 5
_SEARCHED_LINES = 30


def has_header(probe: Probe, is_header: IsHeader) -> bool:
    lines = (line[:20_000] for line in probe.lines[:_SEARCHED_LINES])
    return find_header(lines, is_header) is not None


def load_table(probe: Probe, is_header: IsHeader, expected: str) -> tuple[pd.DataFrame, list[str]]:
    """The rows under the header, and notes on what was left out."""
    found = find_header(probe.lines, is_header)
    text, notes = without_cut_line(read_text(probe.path), found[1] if found else ",")
    table = parse_table(text, is_header, expected)
    if table.empty:
        raise InputError("it has a header but no rows", "Export it again.")
    return table, notes


def columns(table: pd.DataFrame, names: list[str]) -> Floats:
    return np.column_stack([numbers(table[name]) for name in names])


def whole_numbers(column: pd.Series) -> Floats:
    """A column that the device writes without decimals, so that 1,005 and 1.005 are 1005."""
    marked = column[column.str.contains("[.,]")]
    grouped = marked.str.fullmatch(r"-?[1-9]\d{0,2}([.,]\d{3})+").all()
    if grouped and not marked.str.fullmatch(r"-?\d{2,}[.,]000").all():
        column = column.str.replace("[.,]", "", regex=True)
    values = numbers(column)
    return np.where(np.isfinite(values), values, np.nan)


def from_unix(stamps: Floats, per_second: float) -> tuple[pd.Timestamp, Floats]:
    """The earliest of the samples' Unix times, and the seconds since then."""
    if np.isnan(stamps).all():
        raise InputError("no row has a time", "Export it again.")
    if len(stamps) > 10 * (np.count_nonzero(np.diff(stamps)) + 1):
        cause = "its timestamps were rounded, as spreadsheets do"
        raise InputError(cause, "Use the original file.")
    first = np.nanmin(stamps)
    origin = EPOCH + pd.Timedelta(round(first * (1e6 / per_second)), "us")
    return origin, (stamps - first) / per_second


def files_within(folder: Path, is_header: IsHeader, depth: int = _FOLDER_DEPTH) -> Iterator[Probe]:
    """The files in a folder that have the header, hidden ones aside."""
    for path in sorted(folder.iterdir()):
        if path.name.startswith("."):
            continue
        if path.is_dir() and depth:
            yield from files_within(path, is_header, depth - 1)
        elif path.is_file() and has_header(probe := Probe(path), is_header):
            yield probe


def read_each(files: list[Probe], read_file: Callable[[Probe], list[Stream]]) -> list[Stream]:
    """The streams of a folder's files. A bad file costs only itself, and is noted on the rest."""
    streams: list[Stream] = []
    errors: list[InputError] = []
    for file in files:
        try:
            with blamed_on(file.path):
                streams += read_file(file)
        except CodeError:
            raise
        except InputError as error:
            errors.append(InputError(error.cause, error.fix, file.path))
    if errors and not streams:
        raise errors[0]
    notes = [f"a file in the folder was left out: {error.cause}" for error in errors]
    return [replace(s, meta=s.meta | {"notes": s.meta["notes"] + notes}) for s in streams]
