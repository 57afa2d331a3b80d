"""A study's last job: its tables, figures and citations, and the record of what made them."""

import json
import shutil
from pathlib import Path
from typing import Any

from wearlab import ledger
from wearlab.errors import InputError, suggest
from wearlab.files import sha256, write_text
from wearlab.jobs import Listing
from wearlab.publish.citations import write_study_citations
from wearlab.publish.csv_latex import write_table
from wearlab.publish.make import make, write_typed
from wearlab.publish.names import using
from wearlab.publish.spec import FigureSpec, TableSpec
from wearlab.release.provenance import record, write_json

Job = dict[str, Any]  # as ``wearlab.plan.jobs`` describes it


def publish(job: Job, listing: Listing) -> None:
    folder = Path(job["folder"])
    for spec in _tables(job):
        _write_table(job, spec, listing)
    not_drawn = {spec.name: _write_figure(job, spec, listing) for spec in _figures(job)}
    outputs = [str(file) for file in listing.files if file.parent.parent == folder]
    figures = {
        "drawn": {
            name: sha256(folder / "figures" / f"{name}.png")
            for name, reason in not_drawn.items()
            if not reason
        },
        "not_drawn": {name: reason for name, reason in not_drawn.items() if reason},
    }
    write_text(listing.add(folder / "data" / "figures.json"), json.dumps(figures, indent=1))
    write_study_citations(job["references"], job["streams"], listing.add(folder / "citation.bib"))
    write_json(
        listing.add(folder / "data" / "provenance.json"), record(job["description"], outputs)
    )


def publish_one(job: Job, file: Path, listing: Listing) -> None:
    """Write one table or figure again, for a run that asks for it by its path."""
    specs = _tables(job) if file.parent.name == "tables" else _figures(job)
    by_name = {spec.name: spec for spec in specs}
    if (spec := by_name.get(file.stem)) is None:
        raise InputError("the study makes no such file", suggest(file.stem, by_name), file)
    if isinstance(spec, TableSpec):
        _write_table(job, spec, listing)
    elif reason := _write_figure(job, spec, listing):
        raise InputError(f"it is not drawn: {reason}", file=file)


def copy_for_snakemake(job: Job, listing: Listing, copies: Path) -> None:
    """Snakemake's own report reads one folder, so the files that it may show are copied there."""
    # The exclusions table names source files, and those can hold a person's name.
    private = {"exclusions", *(spec.name for spec in _tables(job) if spec.has_sheet_columns)}
    copies.mkdir(parents=True, exist_ok=True)
    for file in listing.files:
        if file.suffix == ".png" or (file.suffix == ".csv" and file.stem not in private):
            ledger.record([copies / file.name], listing.people)
            shutil.copyfile(file, copies / file.name)


def _tables(job: Job) -> list[TableSpec]:
    return [TableSpec(**fields) for fields in job["tables"]]


def _figures(job: Job) -> list[FigureSpec]:
    return [FigureSpec(**fields) for fields in job["figures"]]


def _write_table(job: Job, spec: TableSpec, listing: Listing) -> None:
    folder, about = Path(job["folder"]), job["about"]
    csv, tex = (listing.add(folder / "tables" / f"{spec.name}.{end}") for end in ("csv", "tex"))
    if spec.prose:
        listing.add(csv.with_suffix(".txt"))
    with using(about["names"]):
        table = make(spec.build, spec.reads, spec.arguments, job["reads"])
    write_table(table, spec, about, csv, tex)
    if spec.has_sheet_columns:
        table = make(spec.build, spec.reads, spec.arguments, job["reads"], about["published"])
    write_typed(table, spec.name, listing.add(folder / "data" / "tables" / f"{spec.name}.parquet"))


def _write_figure(job: Job, spec: FigureSpec, listing: Listing) -> str:
    """Returns why the figure has nothing to show, in which case it has no file."""
    from wearlab.publish.figures import write_figure  # some studies have no figure
    from wearlab.publish.theme import why_not_drawn

    with using(job["about"]["names"]):
        figure = make(spec.draw, spec.reads, spec.arguments, job["reads"])
        if reason := why_not_drawn(figure):
            return reason
        files = (Path(job["folder"], "figures", f"{spec.name}.{end}") for end in ("pdf", "png"))
        pdf, png = map(listing.add, files)
        write_figure(figure, job["about"], pdf, png)
    return ""
