"""One sheet as rows of text, with its columns checked."""

from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path

import pandas as pd

from wearlab.errors import InputError, suggest
from wearlab.text.decode import read_text
from wearlab.text.delimited import parse_table


def read_sheet(path: Path, needed: Sequence[str], optional: Sequence[str] = ()) -> pd.DataFrame:
    """Absent optional columns are added, empty. Other columns stay, unless they look misspelt."""
    if not path.is_file():
        raise InputError("there is no such sheet", "Check its path in config.yaml.")
    with path.open("rb") as file:
        if file.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
            raise InputError("it is a workbook", "Save it as CSV.")
    text = "\n".join(_uncommented(line) for line in read_text(path).split("\n"))
    fewest = min(len(needed), 2)

    def is_header(keys: list[str]) -> bool:
        return needed[0] in keys and sum(map(bool, keys)) >= fewest

    table = parse_table(text, is_header, f"the columns {', '.join(needed)}")
    for column in table.columns.drop("file", errors="ignore"):
        table[column] = table[column].str.normalize("NFC").str.replace("\u00a0", " ")
    known = [*needed, *optional]
    for column in table.columns.difference(known) if optional else ():
        if column.removesuffix("_2") in known:
            raise InputError(f"two columns are named '{column[:-2]}'", "Remove one.")
        absent = [name for name in known if name not in table]
        if get_close_matches(column, absent, cutoff=0.8):
            raise InputError(f"unknown column '{column}'", suggest(column, absent))
    for column in needed:
        if column not in table:
            raise InputError(f"it has no column '{column}'", "Add it; see docs/sheets.md.")
        if (empty := table[column].eq("")).any():
            raise InputError(f"line {empty.idxmax()}: '{column}' is empty", "Fill it in.")
    return table.assign(**{column: "" for column in optional if column not in table})


def choice(column: pd.Series, valid: Sequence[str]) -> pd.Series:
    """The column in lower case, in which every word must be one of ``valid``."""
    words = column.str.casefold().str.replace(r"[\s,;+]+", " ", regex=True)
    for line, cell in words.items():
        for word in cell.split():
            if word not in valid:
                raise InputError(f"line {line}: {column.name} is '{word}'", suggest(word, valid))
    return words


def _uncommented(line: str) -> str:
    return "" if line.lstrip('" ').startswith(("# ", "#\t", "##")) or line == "#" else line
