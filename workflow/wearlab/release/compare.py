"""Two CSV tables, cell by cell. They are read as text, so that 007 and NA stay as they are."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

from wearlab.release.privacy import PRIVATE_COLUMNS

# Tables have six significant digits, so rounding alone can move a number by 1e-5 of itself.
RELATIVE, ABSOLUTE = 2e-5, 1e-9
_IDS = ("subject", "session", "trial", "device", "site", "activity", "group", "record")
_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?")
Row = dict[str, str]


def differences(released: Path, current: Path) -> Iterator[str]:
    try:
        (columns, old), (new_columns, new) = _read(released), _read(current)
    except (ValueError, csv.Error) as error:
        yield f"it is not a table any more ({error})"
        return
    yield from (f"column {name} is missing" for name in columns if name not in new_columns)
    yield from (f"column {name} is new" for name in new_columns if name not in columns)
    shared = [name for name in columns if name in new_columns]
    labels = list(takewhile(lambda name: _is_label(name, old), shared))
    key = _shortest_key(labels, old, new)
    before, after = _keyed(old, key), _keyed(new, key)
    for identity, (number, row) in before.items():
        if identity not in after:
            yield f"{_named(number, row, labels)} is missing"
            continue
        for name in shared:
            if not _agree(name, was := row[name], now := after[identity][1][name]):
                values = f"released {was or '(empty)'}, now {now or '(empty)'}"
                yield f"{_named(number, row, labels)}, column {name}: {values}"
    for identity, (number, row) in after.items():
        if identity not in before:
            yield f"{_named(number, row, labels)} is new"


def _read(path: Path) -> tuple[list[str], list[Row]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *lines = [line for line in csv.reader(file) if line] or [[]]
    if len(set(header)) < len(header):
        raise ValueError("a heading is repeated")
    if uneven := [number for number, line in enumerate(lines, 1) if len(line) != len(header)]:
        raise ValueError(f"row {uneven[0]} does not have {len(header)} cells")
    rows = [dict(zip(header, line, strict=True)) for line in lines]
    return [name for name in header if name not in PRIVATE_COLUMNS], rows


def _is_label(name: str, rows: list[Row]) -> bool:
    cells = {row[name] for row in rows} - {"", "inf", "-inf"}
    return name in _IDS or not all(map(_NUMBER.fullmatch, cells))


def _shortest_key(labels: list[str], *tables: list[Row]) -> list[str]:
    """The leading columns that tell rows apart, so that one lost row does not shift the rest."""
    for length in range(len(labels)):
        key = labels[:length]
        if all(len({tuple(row[n] for n in key) for row in rows}) == len(rows) for rows in tables):
            return key
    return labels


def _keyed(rows: list[Row], key: list[str]) -> dict[tuple[object, int], tuple[int, Row]]:
    seen: Counter[object] = Counter()
    keyed: dict[tuple[object, int], tuple[int, Row]] = {}
    for number, row in enumerate(rows, 1):
        cells = tuple(row[name] for name in key)
        seen[cells] += 1
        keyed[cells, seen[cells]] = number, row
    return keyed


def _named(number: int, row: Row, labels: list[str]) -> str:
    cells = ", ".join(f"{name}={row[name]}" for name in labels if name != "data" and row[name])
    return f"row {number} ({cells})" if cells else f"row {number}"


def _agree(column: str, was: str, now: str) -> bool:
    are_numbers = column not in _IDS and _NUMBER.fullmatch(was) and _NUMBER.fullmatch(now)
    if not are_numbers or (was.isdigit() and now.isdigit()):  # a count is exact
        return was == now
    return math.isclose(float(was), float(now), rel_tol=RELATIVE, abs_tol=ABSOLUTE)
