"""A companion study's two stages, on one shard and without Snakemake."""

from wearlab.store.ingest import TABLE_NAMES, ingest
from wearlab.store.shard import Shard
from wearlab.store.signals import Store
from wearlab.store.tables import EXCLUSIONS, SUBJECTS, TRIALS


def shard_of(load, subjects, folder):
    paths = {name: str(folder / f"{name}.parquet") for name in TABLE_NAMES}
    ingest(load, subjects, paths)
    tables = (table.read(paths[table.name]) for table in (TRIALS, SUBJECTS, EXCLUSIONS))
    return Shard(Store(paths["streams"], paths["signals"]), *tables)


def run_study(study, load, subjects, folder, settings):
    """The rows of both stages, by ``Table``."""
    shard = shard_of(load, subjects, folder)
    measured = study.measure(shard, settings)
    by_name = {table.name: rows for table, rows in measured.items()}
    return measured | study.conclude(by_name, shard.subjects, settings)
