from wearlab.jobs import Job, logged
from wearlab.kinds._stages import conclude

snakemake: Job

with logged(snakemake):
    params = snakemake.params
    conclude(params.study, params.settings, params.measured, snakemake.input, snakemake.output)
