from wearlab.designs.stages import measure
from wearlab.jobs import Job, listed

snakemake: Job

with listed(snakemake) as listing:
    measure(snakemake.params.job, listing)
