"""Delimited tables. Every cell stays text until its column is asked for as numbers."""

import csv
import io
import re
from collections.abc import Callable, Hashable, Iterable
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from wearlab.arrays import Floats
from wearlab.errors import InputError, raise_machine_fault

SEPARATORS = ",;\t|"
ONE_COLUMN = "\x1f"  # a separator that no text holds
IsHeader = Callable[[list[str]], bool]
MISSING = ["", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "?", "."]
_SEARCHED_LINES = 200
_SURPLUS = "\x00"  # the name of a column beyond the last, which no header can have


def key(name: str) -> str:
    """A column's name regardless of case and punctuation: ``Accel X (g)`` is ``accel_x_g``."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


def naming(*names: str) -> IsHeader:
    """Passes a header that has all these keys."""
    return set(names).issubset


def find_header(lines: Iterable[str], is_header: IsHeader) -> tuple[int, str, list[str]] | None:
    """Index, separator and cells of the first line whose cells, as keys, pass ``is_header``."""
    for index, line in enumerate(islice(lines, _SEARCHED_LINES)):
        splits = {separator: split(line, separator) for separator in SEPARATORS}
        for separator in sorted(splits, key=lambda separator: -len(splits[separator])):
            if is_header([key(cell) for cell in splits[separator]]):
                return index, separator, splits[separator]
    return None


def parse_table(text: str, is_header: IsHeader, expected: str) -> pd.DataFrame:
    """The rows under the header, indexed by line number, with columns named by ``key``.

    Titles above the header, blank rows, repeated headers and cells past the last name are dropped.
    ``attrs["names"]`` gives each key's own spelling; a repeated name gets ``_2``, ``_3``.
    """
    lines = text.split("\n", _SEARCHED_LINES)[:_SEARCHED_LINES]
    if (found := find_header(lines, is_header)) is None:
        raise InputError(f"no header row names {expected}", "Check the column names.")
    index, separator, cells = found
    keys = unique_keys(cells)
    body = text[sum(len(line) + 1 for line in lines[: index + 1]) :]
    table = parse_rows(
        body, separator if len(cells) > 1 else ONE_COLUMN, keys, first_line=index + 2
    )
    table = without_headers(table, cells)
    table.attrs = {"names": dict(zip(keys, cells, strict=True)), **number_hints(body, separator)}
    return table


def number_hints(rows: str, separator: str) -> dict[Hashable, object]:
    """A table's ``attrs`` that help to tell what the points and commas in its numbers mean."""
    has_commas = separator != "," and bool(re.search(r"\d,\d", rows[:20_000]))
    return {"separator": separator, "decimal_commas": has_commas}


def unique_keys(names: list[str]) -> list[str]:
    keys: list[str] = []
    for name in names:
        stem = key(name) or "unnamed"
        unique, number = stem, 1
        while unique in keys:
            number += 1
            unique = f"{stem}_{number}"
        keys.append(unique)
    return keys


def without_headers(table: pd.DataFrame, header: list[str]) -> pd.DataFrame:
    """Files that were joined repeat their header."""
    if not table.iloc[:, -1].eq(header[-1]).any():
        return table
    return table[~table.eq(pd.Series(header, table.columns)).all(axis=1)]


def parse_rows(
    text: str, separator: str, names: list[str], first_line: int = 1, keep_empty: bool = False
) -> pd.DataFrame:
    """Rows without a header, as stripped text. A short row is padded with empty cells."""
    table = _plain_rows(text, separator, names)
    if table is None:
        table = _any_rows(text, separator, names)
    table = table.apply(lambda column: column.str.strip())
    table.index = pd.RangeIndex(first_line, first_line + len(table))
    if _SURPLUS in table and (surplus := table.pop(_SURPLUS).ne("")).any() and separator == ",":
        fix = "Quote cells that hold a comma, or save the file with semicolons."
        raise InputError(f"line {surplus.idxmax()} has more cells than there are columns", fix)
    if keep_empty or not table.iloc[:, 0].eq("").any():
        return table
    return table[table.ne("").any(axis=1)]


def _plain_rows(text: str, separator: str, names: list[str]) -> pd.DataFrame | None:
    """Arrow is three times as fast as pandas here. None unless all rows are full and unquoted."""
    if '"' in text:
        return None
    try:
        table: pd.DataFrame = arrow_csv.read_csv(
            pa.BufferReader(text.encode()),
            arrow_csv.ReadOptions(column_names=names, use_threads=False),
            arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, "large_string")),
        ).to_pandas()
    except pa.ArrowInvalid:
        return None
    return table


def _any_rows(text: str, separator: str, names: list[str]) -> pd.DataFrame:
    columns = [*names, _SURPLUS]
    try:
        table = pd.read_csv(
            # A row of full width goes first, since pandas takes the width from there.
            io.StringIO(separator * len(names) + "\n" + text),
            sep=separator,
            header=None,
            names=columns,
            usecols=range(len(columns)),
            dtype=str,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=separator != "\t",
        )
    except pd.errors.ParserError as error:
        raise_machine_fault(error)
        raise InputError("a quote is never closed", "Check that the file is whole.") from None
    return table.iloc[1:].fillna("")


def numbers(column: pd.Series, strict: bool = True) -> Floats:
    """A column of text as numbers, with either decimal mark. An empty cell or ``NA`` is NaN.

    A cell that is no number raises, unless ``strict`` is off; then it is NaN.
    """
    try:
        known = column.mask(empty) if (empty := column == "").any() else column
        return known.astype("float64[pyarrow]").to_numpy(float, na_value=np.nan)
    except ValueError:
        pass
    text = column.str.replace("\u2212", "-").str.replace("(?:^')|[\u00a0\u202f]", "", regex=True)
    text = text.str.replace(r"(\d)[ '’](\d{3})", r"\1\2", regex=True)
    text = text.mask(text.str.casefold().isin(MISSING), "nan")
    values = pd.to_numeric(_with_decimal_point(text), errors="coerce").to_numpy(float)
    if strict and (wrong := np.isnan(values) & text.ne("nan").to_numpy(bool)).any():
        cause = f"line {column.index[wrong.argmax()]}: '{column.name}' is not a number"
        raise InputError(cause, "Correct that cell, or leave it empty.")
    return values


def _with_decimal_point(text: pd.Series) -> pd.Series:
    """A comma marks decimals, unless each could group thousands, as in 1,250.

    Then a point in the column, or else the table's separator, has to show what it means.
    """
    if not (commas := text[text.str.contains(",", regex=False)]).size:
        return text
    grouped = commas.str.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
    if not grouped.all():
        dotted = text.str.fullmatch(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?")
        return text.mask(dotted, text.str.replace(".", "")).str.replace(",", ".")
    if text.str.contains(r"\.|,.*,").any() or text.attrs.get("separator") == ",":
        return text.str.replace(",", "")
    if text.attrs.get("separator") == ";":  # how spreadsheets save where the mark is a comma
        return text.str.replace(",", ".")
    cause = f"line {commas.index[0]}: the comma in {commas.iloc[0]} may mark decimals or thousands"
    raise InputError(cause, "Save numbers with a decimal point and no thousands separator.")


def split(line: str, separator: str) -> list[str]:
    """The stripped cells of one line."""
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=separator != "\t"))
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]
