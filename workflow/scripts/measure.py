from wearlab.jobs import Job, logged
from wearlab.studies.companion import measure

snakemake: Job

with logged(snakemake):
    measure(snakemake.params.settings, snakemake.input, snakemake.output)
