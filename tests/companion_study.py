"""A companion study's two stages, on one shard and without Snakemake."""

from wearlab.recording.shard import Shard
from wearlab.store.align import align
from wearlab.store.ingest import TABLE_NAMES, ingest
from wearlab.store.signals import Store
from wearlab.store.tables import CLOCKS, EXCLUSIONS, STATED_CLOCKS, SUBJECTS, TRIALS


def shard_of(load, subjects, folder, aligned=False):
    paths = {name: str(folder / f"{name}.parquet") for name in TABLE_NAMES}
    ingest(load, subjects, paths)
    tables = (table.read(paths[table.name]) for table in (TRIALS, SUBJECTS, EXCLUSIONS))
    files = [paths["streams"], paths["signals"]]
    if aligned:
        stated = STATED_CLOCKS.read(paths["stated_clocks"])
        files.append(str(folder / "clocks.parquet"))
        CLOCKS.write(align(Store(*files[:2]), stated, TRIALS.read(paths["trials"])), files[2])
    return Shard(Store(*files), *tables)


def run_study(study, load, subjects, folder, settings, aligned=False):
    """The rows of both stages, by ``Table``."""
    shard = shard_of(load, subjects, folder, aligned)
    measured = study.measure(shard, settings)
    by_name = {table.name: rows for table, rows in measured.items()}
    return measured | study.conclude(by_name, shard.subjects, settings)
