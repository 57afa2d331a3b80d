from pathlib import Path

from wearlab import ledger
from wearlab.files import atomic_folder
from wearlab.jobs import Job, logged
from wearlab.plugins import resolve

snakemake: Job

with logged(snakemake):
    job, exports = snakemake.params.job, Path(snakemake.output[0])
    settings = dict(job["cohort"])
    write_cohort = resolve(settings.pop("cohort"))
    with atomic_folder(exports) as folder:
        write_cohort(folder, job["subjects"], **settings)
    ledger.record([*exports.rglob("*.*"), exports / ".snakemake_timestamp"], people=())
