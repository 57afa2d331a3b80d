"""A sheet's bytes with one more row. All that the user wrote in it stays as it was."""

import codecs
import csv
import io
import re
from collections.abc import Mapping

import openpyxl

from wearlab.errors import InputError
from wearlab.text.decode import PADDING, encoding_of
from wearlab.text.delimited import find_header, key

Cells = Mapping[str, str | float]  # by column

_FORMULA_STARTS = ("=", "+", "-", "@")


class Refusal(InputError):
    """Its words name no person, trial or group, so a blind reviewer may read them."""


def with_row(content: bytes, name: str, cells: Cells) -> bytes:
    """A column that the row fills and the sheet lacks is added after the last."""
    if not content:
        content = (",".join(cells) + "\n").encode()
    if content.startswith(b"PK\x03\x04"):
        return _workbook_with_row(content, name, cells)
    codec = _same_codec(content)
    try:
        return _text_with_row(content.decode(codec), cells).encode(codec)
    except UnicodeEncodeError:
        cause = f"The {name} sheet is in Windows-1252, which lacks a letter of this row"
        raise Refusal(cause, "Save the sheet as UTF-8.") from None


def _is_header(keys: list[str]) -> bool:
    return "subject" in keys and sum(map(bool, keys)) > 1


def _lacking(keys: list[str], cells: Cells) -> list[str]:
    return [column for column, cell in cells.items() if cell != "" and column not in keys]


def _same_codec(content: bytes) -> str:
    """One that leaves a byte-order mark in the text, so that it is written back."""
    codec = encoding_of(content)
    if codec == "utf_16":
        return "utf_16_be" if content.startswith(codecs.BOM_UTF16_BE) else "utf_16_le"
    return codec.removesuffix("_sig")


def _text_with_row(text: str, cells: Cells) -> str:
    newline = found[0] if (found := re.search(r"\r\n|\r|\n", text)) else "\n"
    lines = text.rstrip(PADDING).removesuffix(newline).split(newline)
    plain = (line.lstrip("\ufeff") for line in lines)
    header = find_header(("" if re.match(r'[" ]*#[ #]', one) else one for one in plain), _is_header)
    if header is None:
        raise Refusal("The sheet has no header row", "Add one that names 'subject'.")
    index, separator, names = header
    keys = [key(name) for name in names]
    added = _lacking(keys, cells)
    lines[index] = separator.join([lines[index], *added])
    has_commas = separator != "," and bool(re.search(r"\d,\d", text))
    row = io.StringIO()
    csv.writer(row, delimiter=separator, lineterminator=newline).writerow(
        _as_text(column, cells.get(column, ""), has_commas) for column in [*keys, *added]
    )
    return newline.join([*lines, row.getvalue()])


def _as_text(column: str, cell: str | float, has_commas: bool) -> str:
    if not isinstance(cell, str):
        number = f"{cell:.4f}"  # three decimals could pass for a group of thousands
        return number.replace(".", ",") if has_commas else number
    return f"'{cell}" if column == "reason" and cell.startswith(_FORMULA_STARTS) else cell


def _workbook_with_row(content: bytes, name: str, cells: Cells) -> bytes:
    book = openpyxl.load_workbook(io.BytesIO(content), rich_text=True)
    if any(cell.data_type == "f" for sheet in book.worksheets for row in sheet for cell in row):
        cause = f"The workbook with the {name} sheet has formulas, whose results saving would lose"
        raise Refusal(cause, "Keep that sheet in a file of its own, without formulas.")
    named = [sheet for sheet in book.worksheets if key(sheet.title) == name]
    for sheet in named or [each for each in book.worksheets if each.sheet_state == "visible"]:
        rows = [[key(str(value or "")) for value in row] for row in sheet.values]
        if (header := next((n for n, row in enumerate(rows) if _is_header(row)), None)) is not None:
            break
    else:
        raise Refusal("The workbook has no header row", "Add one that names 'subject'.")
    keys = rows[header]
    for column in _lacking(keys, cells):
        keys.append(column)
        sheet.cell(header + 1, len(keys), column)
    last = max(cell.row for row in sheet for cell in row if cell.value is not None)
    for place, column in enumerate(keys, 1):
        if (value := cells.get(column, "")) != "":
            cell = sheet.cell(last + 1, place, value)
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()
