"""A study's published tables, read back for the report."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from wearlab.plugins import resolve
from wearlab.publish.cells import cell

_LABELS = {"subject", "session", "trial", "activity", "group", "device", "site", "subset", "model"}
# CSV writes 1.0 as 1, so the name has to tell a measure from a count.
_MEASURE = re.compile(
    r"(^|_)(coverage|share|within|p|f1|ccc|auc|rho|rate|accuracy|sensitivity|specificity|precision"
    r"|confidence|score|low|high|bpm|pct|ms|s|ppm|hz|c|sd)($|_)"
)
Row = dict[Any, Any]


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
    in_view: bool = False  # our methods were designed with its dataset in view
    reads: dict[str, str] = field(default_factory=dict)  # Parquet, by "table.<name>" and the like
    consulted: set[str] = field(default_factory=set)  # the tables read so far

    def table(self, name: str) -> pd.DataFrame:
        """Empty if the study makes no such table. The column of source files is never read."""
        if name not in self.tables:
            return pd.DataFrame()
        self.consulted.add(name)
        text = pd.read_csv(
            self.folder / self.name / "tables" / f"{name}.csv",
            dtype=str,
            keep_default_na=False,
            na_values=[""],
            usecols=lambda column: column != "file",
        )
        return pd.DataFrame({_as_written(column): _typed(text[column]) for column in text})

    def rows(self, table: str, /, **equal: Any) -> list[Row]:
        rows = self.table(table).to_dict("records")
        return [row for row in rows if all(row.get(key) == equal[key] for key in equal)]

    def hook(self, name: str, default: Any) -> Any:
        """What its kind's ``findings.py`` defines under this name, if there is one."""
        return getattr(resolve(self.findings), name, default) if self.findings else default


def say(sentence: str, row: Row) -> str:
    """Fill each ``{column}`` from a row, rounded as the tables round it."""
    return sentence.format_map({column: cell(column, value) for column, value in row.items()})


def interval(row: Row, stem: str) -> str:
    """`` (95% interval low to high)``, or nothing where the table gives none."""
    if pd.isna(row.get(f"{stem}_low")):
        return ""
    return say(f" (95% interval {{{stem}_low}} to {{{stem}_high}})", row)


def _typed(text: pd.Series) -> pd.Series:
    given = text.dropna()
    numbers = pd.to_numeric(text, errors="coerce")
    if text.name in _LABELS or numbers.count() < len(given):
        return text.map(_as_written, na_action="ignore")
    is_count = not _MEASURE.search(str(text.name)) and (numbers.dropna() % 1 == 0).all()
    return numbers.astype("Int64" if is_count else float)


def _as_written(text: Any) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it."""
    return re.sub(r"^'(?=\s*[=+\-@]|\t|\r)", "", text)
