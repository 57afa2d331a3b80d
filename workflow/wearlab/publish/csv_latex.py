"""A table as CSV and as LaTeX. Users' text stays text in both."""

import re
from typing import Any

import pandas as pd

from wearlab.files import PathLike, write_text
from wearlab.publish.cells import typeset
from wearlab.publish.spec import TableSpec

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "–": "--",
} | {character: "\\" + character for character in "&%$#_{}"}


def write_table(
    table: pd.DataFrame, spec: TableSpec, about: dict[str, Any], csv: PathLike, tex: PathLike
) -> None:
    """``about`` is the study's title, and whether its data is real or simulated."""
    if "data" not in table:
        table = table.assign(data=about["data"])[["data", *table.columns]]
    write_text(csv, as_csv(table))
    origin = "SIMULATED DATA. " if about["data"] == "simulated" else ""
    caption = f"{origin}{about['title']}. {spec.caption} {about.get('notice', '')}"
    write_text(tex, as_latex(table, caption.strip(), spec.shown))


def as_csv(table: pd.DataFrame) -> str:
    safe = table.rename(columns=_inert)
    for name in safe.select_dtypes(exclude=["number", "bool"]):
        safe[name] = safe[name].map(_inert)
    return safe.to_csv(index=False, float_format="%.6g", lineterminator="\n")


def as_latex(table: pd.DataFrame, caption: str, shown: str = "") -> str:
    headings, rows, numeric = typeset(table, shown)
    stacked = [
        r"\shortstack{" + r"\\{}".join(map(escape_latex, re.split(r"[ _]+", text))) + "}"
        for text in headings
    ]
    longest = [max((len(row[i]) for row in rows), default=0) for i in range(len(headings))]
    layout = "".join(
        "r" if is_number else "l" if length <= 40 else "p{7cm}"
        for is_number, length in zip(numeric, longest, strict=True)
    )
    # The empty group keeps a row that opens with [ or * from being read as part of \\.
    body = ["{}" + " & ".join(map(escape_latex, row)) + r" \\" for row in rows]
    head = [r"\toprule", " & ".join(stacked) + r" \\", r"\midrule"]
    lines = [
        r"% Needs \usepackage{booktabs,longtable}; wide tables are meant for a landscape page.",
        r"\begingroup" + r"\scriptsize\setlength{\tabcolsep}{2pt}" * (len(headings) > 13),
        rf"\begin{{longtable}}{{{layout}}}",
        rf"\caption{{{escape_latex(caption)}}} \\",
        *head,
        r"\endfirsthead",
        *head,
        r"\endhead",
        *body,
        r"\bottomrule",
        r"\end{longtable}",
        r"\endgroup",
    ]
    return "\n".join(lines) + "\n"


def _inert(value: Any) -> Any:
    """A spreadsheet runs text that opens with one of these, unless an apostrophe comes first."""
    return f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+\-@]|\t|\r", value) else value


def escape_latex(text: str) -> str:
    return "".join(_LATEX.get(c, c if c.isprintable() else " ") for c in text)
