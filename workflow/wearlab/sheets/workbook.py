"""An Excel worksheet as the text that its author sees."""

import csv
import io
import re
import warnings
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from wearlab.errors import InputError, raise_machine_fault
from wearlab.readers.common.limits import check_bytes
from wearlab.text.delimited import key

_MOST_CELLS = 5_000_000


def worksheets(path: Path, name: str) -> list[str]:
    """The worksheet of this name or else all that are visible, each as tab-separated text."""
    values, formulas = _open(path, data_only=True), _open(path, data_only=False)
    named = [sheet for sheet in values.worksheets if key(sheet.title) == name]
    visible = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
    return [_text(sheet, formulas[sheet.title]) for sheet in named or visible]


def _open(path: Path, data_only: bool) -> Any:
    import openpyxl

    try:
        with ZipFile(path) as archive:
            check_bytes(sum(member.file_size for member in archive.infolist()), path.stat().st_size)
        with warnings.catch_warnings(action="ignore"):  # of styles that it would not write back
            return openpyxl.load_workbook(io.BytesIO(path.read_bytes()), data_only=data_only)
    except InputError:
        raise
    except (BadZipFile, KeyError, OSError, SyntaxError, ValueError) as error:
        raise_machine_fault(error)
        raise InputError("it is not a whole .xlsx workbook", "Save it as .xlsx or CSV.") from None


def _text(sheet: Any, formulas: Any) -> str:
    if sheet.max_row * sheet.max_column > _MOST_CELLS:
        cause = f"its worksheet reaches to {sheet.dimensions}, over the limit of 5 million cells"
        raise InputError(cause, "Delete the rows and columns beyond the table, or save it as CSV.")
    rows = [[_shown(cell, formulas[cell.coordinate]) for cell in row] for row in sheet.iter_rows()]
    for merged in sheet.merged_cells.ranges:  # one subject beside several rows holds for each
        column = merged.min_col - 1
        for row in rows[merged.min_row : merged.max_row]:
            row[column] = rows[merged.min_row - 1][column]
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
    return text.getvalue()


def _shown(cell: Any, formula: Any) -> str:
    value, form = cell.value, cell.number_format.casefold()
    if value is None and formula.data_type == "f" and cell.data_type == "n":
        cause = f"the formula in {cell.coordinate} has no stored result"
        raise InputError(cause, "Open the workbook in a spreadsheet program, and save it.")
    if isinstance(value, datetime):
        return str(value if "h" in form or value.time() != time() else value.date())
    if isinstance(value, time) and "h" not in form:  # mm:ss is a duration
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        value = value.total_seconds()
    if type(value) in (int, float) and value == int(value):
        # The format 000 shows 7 as 007, and "S"00 shows it as S07.
        padded = re.fullmatch(r'(?:"([^"]*)"|\\(.))?(0+)', cell.number_format)
        prefix, escaped, zeros = padded.groups("") if padded else ("", "", "")
        return prefix + escaped + str(int(value)).zfill(len(zeros))
    return "" if value is None else re.sub(r"[\r\n\t]+", " ", str(value))
