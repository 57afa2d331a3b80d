"""The report as one HTML file, and its claims as a table."""

import base64
import struct
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from wearlab.files import PathLike, write_text
from wearlab.publish.cells import typeset
from wearlab.publish.sentences import StudyResults
from wearlab.report.claims import claim_rows, claims_csv
from wearlab.report.thesis import thesis_map

MOST_ROWS = 60
MOST_UNFOLDED_ROWS = 20


def write_report(outline: dict[str, Any], results: PathLike, html: PathLike, csv: PathLike) -> None:
    studies = read_studies(outline, results)
    claims = claim_rows(outline["claims"], studies)
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("page.html.jinja").render(
        sections=[_section(study) for study in studies],
        need_camera=outline.get("need_camera", []),
        left_out=outline["left_out"],
        claims=claims,
        thesis=thesis_map(studies),
    )
    write_text(csv, claims_csv(claims))
    write_text(html, page)


def read_studies(outline: dict[str, Any], results: PathLike) -> list[StudyResults]:
    """Real data comes first."""
    studies = [StudyResults(Path(results), **fields) for fields in outline["studies"]]
    return sorted(studies, key=lambda study: study.data != "real")


def _section(study: StudyResults) -> dict[str, Any]:
    study.consulted.clear()
    findings = list(study.hook("findings", lambda _: [])(study))
    sources = sorted(study.consulted)
    key = study.hook("KEY", [*list(study.figures)[:1], *list(study.tables)[:1]])
    tables = {name: _table(study, name, name in key) for name in study.tables}
    figures = [_figure(study, name, name in key) for name in study.figures]
    exclusions = tables.pop("exclusions", None)
    return {
        "study": study,
        "findings": findings,
        "sources": sources,
        "figures": sorted(figures, key=lambda figure: not figure["open"]),
        "tables": sorted(tables.values(), key=lambda table: not table["open"]),
        "exclusions": exclusions,
        "methods": study.methods | study.hook("METHODS", {}),
    }


def _table(study: StudyResults, name: str, is_key: bool) -> dict[str, Any]:
    caption, shown = study.tables[name]
    table = study.table(name)
    columns = " ".join(column for column in shown.split() if column in table)
    headings, rows, numeric = typeset(table.head(MOST_ROWS), columns)
    return {
        "name": name,
        "caption": caption,
        "headings": headings,
        "rows": rows,
        "numeric": numeric,
        "length": len(table),
        "open": is_key and 0 < len(table) <= MOST_UNFOLDED_ROWS,
    }


def _figure(study: StudyResults, name: str, is_key: bool) -> dict[str, Any]:
    png = (study.folder / study.name / "figures" / f"{name}.png").read_bytes()
    width, height = struct.unpack(">II", png[16:24])
    return {
        "name": name,
        "caption": study.figures[name],
        "png": base64.b64encode(png).decode(),
        "width": width,
        "height": height,
        "open": is_key,
    }
