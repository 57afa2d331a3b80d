from wearlab.files import atomic_folder
from wearlab.jobs import Job, logged
from wearlab.plugins import resolve

snakemake: Job

with logged(snakemake):
    settings = dict(snakemake.params.settings)
    write_cohort = resolve(settings.pop("cohort"))
    with atomic_folder(snakemake.output[0]) as folder:
        write_cohort(folder, snakemake.params.subjects, **settings)
