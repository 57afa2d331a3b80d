"""A table as CSV and as LaTeX. Users' text stays text in both."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from wearlab.errors import InputError
from wearlab.files import PathLike, write_text
from wearlab.publish.latex import as_latex
from wearlab.publish.latex_columns import columns_of, with_footnotes, without_constants
from wearlab.publish.latex_text import MACROS, escape_latex
from wearlab.publish.names import using
from wearlab.publish.spec import TableSpec

_FIRST_SENTENCE = re.compile(r"(.{16,}?(?<! al)\.) (?=[A-Z])(.*)", re.DOTALL)


def write_table(
    table: pd.DataFrame, spec: TableSpec, about: dict[str, Any], csv: PathLike, tex: PathLike
) -> None:
    """``about`` is a study's ``about_tables``: at least its title, and real or simulated."""
    if "data" not in table:
        table = table.assign(data=about["data"])[["data", *table.columns]]
    if spec.prose:
        paragraph = " ".join(["SIMULATED DATA."] * (about["data"] == "simulated") + [*table.text])
        write_text(Path(tex).with_suffix(".txt"), f"{paragraph}\n")
        latex = f"{escape_latex(paragraph)}\n"
        latex = f"{MACROS}\n" * (r"\wearlab" in latex) + latex
    else:
        with using(about.get("names", {})):
            latex = _latex(table, spec, about)
    write_text(csv, as_csv(table))
    write_text(tex, latex)


def as_csv(table: pd.DataFrame) -> str:
    safe = table.rename(columns=_inert)
    for name in safe.select_dtypes(exclude=["number", "bool"]):
        safe[name] = safe[name].map(_inert)
    return safe.to_csv(index=False, float_format="%.6g", lineterminator="\n")


def _latex(table: pd.DataFrame, spec: TableSpec, about: dict[str, Any]) -> str:
    """The caption has the first sentence of the declared one, and a note has the rest."""
    study, chosen = about.get("study", ""), about.get("columns", {}).get(spec.name)
    valid = [name for name in table if name not in ("data", "file")]
    for name in chosen or []:
        if name not in valid:
            cause = f"studies.{study}.table_columns.{spec.name} names '{name}'"
            raise InputError(cause, f"Choose from: {', '.join(valid)}.", "config.yaml")
    columns, constants = columns_of(table, chosen or spec.shown.split() or valid or ["data"]), ""
    if not chosen:
        columns, constants = without_constants(columns)
    columns, footnotes = with_footnotes(columns)
    split = _FIRST_SENTENCE.fullmatch(spec.caption)
    first, rest = split.groups() if split else (spec.caption, "")
    caption = f"{about['title'].rstrip('.')}. {first} {constants}".strip()
    note = " ".join(filter(None, [rest, footnotes, about.get("notice")]))
    label = re.sub(r"[^A-Za-z0-9_:-]", lambda c: f".{ord(c[0]):x}", f"tab:{study}:{spec.name}")
    stamp = "SIMULATED DATA. " if about["data"] == "simulated" else ""
    return as_latex(columns, caption, note, label, stamp)


def _inert(value: Any) -> Any:
    """A spreadsheet runs text that opens with one of these, unless an apostrophe comes first."""
    return f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+\-@]|\t|\r", value) else value
