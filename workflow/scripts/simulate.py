from pkgutil import resolve_name

from wearlab.files import atomic_folder
from wearlab.jobs import Job, logged

snakemake: Job

with logged(snakemake):
    settings = dict(snakemake.params.settings)
    write_cohort = resolve_name(settings.pop("cohort"))
    with atomic_folder(snakemake.output[0]) as folder:
        write_cohort(folder, snakemake.params.subjects, **settings)
