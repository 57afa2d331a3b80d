from wearlab.designs.stages import task
from wearlab.jobs import Job, listed

snakemake: Job

with listed(snakemake) as listing:
    task(snakemake.params.job, listing)
