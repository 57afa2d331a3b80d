from wearlab.designs.stages import conclude
from wearlab.jobs import Job, logged

snakemake: Job

with logged(snakemake):
    params = snakemake.params
    conclude(params.study, params.settings, params.measured, snakemake.input, snakemake.output)
