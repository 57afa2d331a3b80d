"""The stated columns of a text, Excel or Parquet table, a block of rows at a time."""

import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import chain

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wearlab.errors import InputError
from wearlab.readers.common.archive import GZIP, Entry
from wearlab.readers.common.limits import LARGEST_BYTES, check_bytes, check_ratio, check_values
from wearlab.readers.common.probe import Probe
from wearlab.text.blocks import text_blocks
from wearlab.text.cut import without_cut_line
from wearlab.text.decode import LARGEST_TEXT_BYTES
from wearlab.text.delimited import (
    ONE_COLUMN,
    key,
    number_hints,
    parse_rows,
    unique_keys,
    without_headers,
)
from wearlab.text.layout import SPACES, Layout, find_layout, listed, tabbed

BLOCK_ROWS = 1 << 18


@dataclass(frozen=True)
class Wanted:
    """Columns by name or by number from 1. With no ``values``, the table must be ``width`` wide."""

    values: list[str]
    times: list[str]
    source: str
    width: int


@dataclass(frozen=True)
class Table:
    values: list[str]  # these two are keys of the blocks' columns
    times: list[str]
    blocks: Callable[[], Iterator[pd.DataFrame]]
    source: str = ""  # what is still to be looked for in the rows
    notes: list[str] = field(default_factory=list)  # complete once the blocks have been read


def text_table(probe: Probe, wanted: Wanted) -> Table:
    limit_bytes = LARGEST_TEXT_BYTES
    if probe.head.startswith(GZIP):
        limit_bytes = LARGEST_BYTES
        for _ in Entry(probe.path).chunks():  # which meets a limit far sooner than parsing would
            pass

    def texts() -> Iterator[str]:
        with Entry(probe.path).text(limit_bytes) as file:
            yield from text_blocks(file)

    return _from_text(texts, wanted)


def excel_table(probe: Probe, wanted: Wanted) -> Table:
    """Of the one worksheet that has the columns, or that ``source`` names."""
    with zipfile.ZipFile(probe.path) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()), probe.size)
    with probe.path.open("rb") as file, pd.ExcelFile(file, engine="openpyxl") as book:
        names = [str(name) for name in book.sheet_names]
        if named := [name for name in names if name.casefold() == wanted.source.casefold()]:
            names, wanted = named, Wanted(wanted.values, wanted.times, "", wanted.width)
        errors = {}
        for name in names:
            try:
                _laid_out(_as_text(book, name, rows=300), wanted)
            except InputError as error:
                errors[name] = error
        fitting = [name for name in names if name not in errors]
        if not fitting:
            fixes = " ".join(f"Worksheet '{name}': {error.fix}" for name, error in errors.items())
            raise InputError(errors[names[0]].cause, fixes)
        if len(fitting) > 1:
            fix = f"State one as source: {listed(fitting)}."
            raise InputError("several worksheets have the stated columns", fix)
        text = _as_text(book, fitting[0])
    return _from_text(lambda: iter([text]), wanted)


def parquet_table(probe: Probe, wanted: Wanted) -> Table:
    import pyarrow.parquet as pq

    names = pq.read_schema(probe.path).names
    keys = dict(zip(names, unique_keys(names), strict=True))
    values, times = _resolved(names, wanted)
    needed = [name for name in names if wanted.source or keys[name] in (*values, *times)]
    _check_parquet(probe, needed)

    def blocks() -> Iterator[pd.DataFrame]:
        with pq.ParquetFile(probe.path) as file:
            for batch in file.iter_batches(BLOCK_ROWS, columns=needed, use_threads=False):
                yield batch.to_pandas(ignore_metadata=True).rename(columns=keys)

    return Table(values, times, blocks, wanted.source)


def _check_parquet(probe: Probe, names: list[str]) -> None:
    """Parquet stores a repeated number or text once, so its size says little of what it holds."""
    import pyarrow as pa
    import pyarrow.compute as pc
    import pyarrow.parquet as pq

    about, schema = pq.read_metadata(probe.path), pq.read_schema(probe.path)
    if nested := [name for name in names if pa.types.is_nested(schema.field(name).type)]:
        raise InputError(f"its column '{nested[0]}' holds lists", "Give each value a column.")
    groups = [about.row_group(number) for number in range(about.num_row_groups)]
    parts = [group.column(number) for group in groups for number in range(about.num_columns)]
    parts = [part for part in parts if part.path_in_schema in names]
    check_values(sum(part.num_values for part in parts), probe.size)
    check_ratio(sum(part.total_uncompressed_size for part in parts), probe.size)
    texts = sorted({part.path_in_schema for part in parts if part.physical_type == "BYTE_ARRAY"})
    if not texts:
        return
    with pq.ParquetFile(probe.path, read_dictionary=texts) as file:
        for batch in file.iter_batches(BLOCK_ROWS, columns=texts, use_threads=False):
            lengths = [
                pc.binary_length(each.dictionary).take(each.indices) for each in batch.columns
            ]
            check_ratio(sum(pc.sum(each).as_py() or 0 for each in lengths), probe.size)


def _resolved(header: list[str], wanted: Wanted) -> tuple[list[str], list[str]]:
    keys, fix = unique_keys(header), f"Its columns are: {listed(header)}."

    def find(name: str) -> str:
        # Names may differ only in what a key drops, as do `x` and `-x`, or `hr` and `HR %`.
        if name.strip() in header:
            return keys[header.index(name.strip())]
        if key(name) in keys:
            return key(name)
        if name.strip().isdigit() and 0 < int(name) <= len(keys):
            return keys[int(name) - 1]
        raise InputError(f"it has no column '{name}'", fix)

    times = [find(name) for name in wanted.times]
    values = [find(name) for name in wanted.values] or [k for k in keys if k not in times]
    if not wanted.values and len(values) != wanted.width:
        raise InputError("the columns to read are not stated", fix)
    return values, times


def _laid_out(text: str, wanted: Wanted) -> tuple[Layout, list[str], list[str]]:
    layout = find_layout(text, wanted.values, wanted.times)
    return layout, *_resolved(layout.header, wanted)


def _from_text(texts: Callable[[], Iterator[str]], wanted: Wanted) -> Table:
    layout, values, times = _laid_out(next(texts()), wanted)
    skipped = ["text under the header was taken for units"] if layout.unit_rows else []
    notes: list[str] = []

    def blocks() -> Iterator[pd.DataFrame]:
        rest = texts()
        text = "".join(next(rest).split("\n", layout.first_row)[layout.first_row :])
        line, separator = layout.first_row + 1, layout.separator
        hints = number_hints(text, separator)
        spaced_out = bool(re.fullmatch(r"\n?([^\n]+\n\n){3,}[^\n]*\n?", text[:5000]))
        for following in chain(rest, [None]):
            if following is None:
                text, cut = without_cut_line(text, separator)
                notes[:] = skipped + cut
            table = _rows(text, layout, line, spaced_out)
            table.attrs = hints
            yield table
            line, text = line + text.count("\n"), following or ""

    return Table(values, times, blocks, wanted.source, notes)


def _rows(text: str, layout: Layout, line: int, spaced_out: bool) -> pd.DataFrame:
    """A block's rows, of which the first is at ``line``. Comments and repeated headers go.

    An empty row stays, since it may be a lost sample. A lone blank line only spaces the text,
    unless the table has one column and is not ``spaced_out`` with a blank line after every row.
    """
    separator = layout.separator
    if separator == SPACES:
        text, separator = tabbed(text), "\t"
    table = parse_rows(text, separator, layout.keys, line, keep_empty=True)
    if not all(name.isdigit() for name in layout.header):
        table = without_headers(table, layout.header)
    if "#" in text:
        table = table[~table.iloc[:, 0].str.match(r"#(?![A-Z/0]+[!?]?$)")]  # but not #N/A
    if table.iloc[:, 0].eq("").any():
        lone = line + _lone_blank_lines(text)
        if separator == ONE_COLUMN and not spaced_out:  # only one under the header is spacing
            lone = lone[lone == layout.first_row + 1]
        table = table[~table.index.isin(lone)]
    return table


def _lone_blank_lines(text: str) -> NDArray[np.intp]:
    """The indices of the blank lines that have no blank neighbour."""
    blank = np.array([False, *(not row.strip(" ") for row in text.split("\n")[:-1]), False])
    return np.flatnonzero(blank[1:-1] & ~blank[:-2] & ~blank[2:])


def _as_text(book: pd.ExcelFile, sheet: str, rows: int | None = None) -> str:
    cells = pd.read_excel(book, sheet, header=None, dtype=object, na_filter=False, nrows=rows)
    return cells.map(_cell_text).to_csv(header=False, index=False, lineterminator="\n")


def _cell_text(cell: object) -> str:
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return " ".join(str(cell).split())
