from pathlib import Path

from wearlab import ledger
from wearlab.files import atomic_folder
from wearlab.jobs import Job, logged
from wearlab.plugins import resolve

snakemake: Job

with logged(snakemake):
    settings = dict(snakemake.params.settings)
    write_cohort = resolve(settings.pop("cohort"))
    with atomic_folder(snakemake.output[0]) as folder:
        write_cohort(folder, snakemake.params.subjects, **settings)
    exports = Path(snakemake.output[0])
    ledger.record([*exports.rglob("*.*"), exports / ".snakemake_timestamp"], people=())
