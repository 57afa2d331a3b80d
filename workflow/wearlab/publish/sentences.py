"""A study's published tables, read back for the report."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from wearlab.plugins import resolve
from wearlab.publish.cells import cell
from wearlab.store.parquet import read_by_stamp

Row = dict[Any, Any]
Sentences = Iterator[str]


@dataclass(frozen=True)
class StudyResults:
    folder: Path
    name: str
    title: str
    data: str  # "real" or "simulated"
    notice: str
    tables: dict[str, tuple[str, str]]  # caption and shown columns, by name
    figures: dict[str, str]  # captions, by name
    methods: dict[str, str]
    datasets: dict[str, dict[str, str]]
    findings: str  # a reference to its kind's findings.py, if there is one
    settings: dict[str, Any] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)  # for `wearlab.publish.names.using`
    in_view: bool = False  # our methods were designed with its dataset in view
    knows_people: bool = True  # false where two subjects may be one person
    reads: dict[str, str] = field(default_factory=dict)  # Parquet, by "table.<name>" and the like
    consulted: set[str] = field(default_factory=set)  # the tables read so far

    def table(self, name: str) -> pd.DataFrame:
        """Empty if the study makes no such table. Empty text counts as missing."""
        if name not in self.tables:
            return pd.DataFrame()
        self.consulted.add(name)
        table = read_by_stamp(self.folder / self.name / "data" / "tables" / f"{name}.parquet")
        return table.mask(table.isin([""]))

    def rows(self, table: str, /, having: str = "", **equal: Any) -> list[Row]:
        """Those with a value in the column ``having``, and with these values in others."""
        rows = self.table(table).to_dict("records")
        rows = [row for row in rows if not having or pd.notna(row[having])]
        return [row for row in rows if all(_same(row.get(key), equal[key]) for key in equal)]

    def hook(self, name: str, default: Any) -> Any:
        """What its kind's ``findings.py`` defines under this name, if there is one."""
        return getattr(resolve(self.findings), name, default) if self.findings else default


def _same(a: Any, b: Any) -> bool:
    return bool(pd.isna(a) and pd.isna(b) if pd.isna(a) or pd.isna(b) else a == b)


def say(sentence: str, row: Row) -> str:
    """Fill each ``{column}`` from a row, rounded as the tables round it.

    ``{x_interval}`` is `` (95% interval x_low to x_high)``, or nothing where the row has none.
    """
    cells = {column: cell(column, value) for column, value in row.items()}
    for stem in [column[:-4] for column in row if column.endswith("_low")]:
        ends = f" (95% interval {cells[f'{stem}_low']} to {cells.get(f'{stem}_high')})"
        cells.setdefault(f"{stem}_interval", ends if pd.notna(row[f"{stem}_low"]) else "")
    return sentence.format_map(cells)
