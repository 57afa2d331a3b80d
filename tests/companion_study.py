"""A study's stages, on one shard and without Snakemake."""

from pathlib import Path
from types import SimpleNamespace

from wearlab.designs.agreement.estimates.segment import segment
from wearlab.designs.agreement.estimates.tables import REFERENCES, SEGMENTS
from wearlab.designs.edited import edit_tables
from wearlab.plan.config import declaration
from wearlab.plugins import KINDS, resolve
from wearlab.recording.corrections import place_corrections
from wearlab.recording.shard import Shard
from wearlab.sheets.corrections import CORRECTIONS
from wearlab.sheets.study import read_corrections
from wearlab.store.ingest import TABLE_NAMES, ingest

PHYSIOLOGY = SimpleNamespace(
    __name__="wearlab.kinds.physiology",
    measure=resolve("wearlab.kinds.physiology.measure:measure"),
    conclude=resolve("wearlab.kinds.physiology.conclude:conclude"),
)


def shard_of(load, subjects, folder, derived="ecg", public_name=""):
    ingest(load, subjects, {name: str(folder / f"{name}.parquet") for name in TABLE_NAMES})
    shard = Shard.open(folder, public_name=public_name)
    for part in derived.split():
        resolve(f"wearlab.recording.derive.{part}:derive")(shard)
    return shard


def segmented(shard, window_s=8, step_s=2):
    tables = segment(shard, window_s, step_s)
    return tables[SEGMENTS], tables[REFERENCES]


def run_study(study, load, subjects, folder, settings):
    """The rows of both stages, by ``Table``."""
    kind = declaration(KINDS.find(study.__name__.split(".")[2]))
    shard = shard_of(load, subjects, folder, kind.derived)
    return run_on(shard, study, settings)


def run_on(shard, study, settings):
    measured = study.measure(shard, settings)
    by_name = {table.name: rows for table, rows in measured.items()}
    concluded = study.conclude(by_name, shard.subjects, settings)
    return measured | concluded | edit_tables(shard.store.edits.rows)


def corrected(shard, folder, **sheets):
    """The shard with these rows of the exclusions and edits sheets. A " / " ends a line."""
    paths = {name: str(folder / f"{name}.csv") for name in CORRECTIONS}
    for name, text in sheets.items():
        Path(paths[name]).write_text(text.replace(" / ", "\n"))
    rows = read_corrections({name: paths[name] for name in sheets}, shard.subjects.subject).rows
    return shard.with_edits(*place_corrections(shard, rows, paths))
