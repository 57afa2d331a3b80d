from wearlab.designs.stages import conclude
from wearlab.jobs import Job, listed

snakemake: Job

with listed(snakemake) as listing:
    conclude(snakemake.params.job, listing)
