from wearlab.jobs import Job, logged
from wearlab.studies.companion import conclude

snakemake: Job

with logged(snakemake):
    params = snakemake.params
    conclude(params.settings, params.measured, snakemake.input, snakemake.output)
