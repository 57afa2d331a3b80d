from pathlib import Path

from wearlab.jobs import Job, listed
from wearlab.release.publishing import copy_for_snakemake, publish

snakemake: Job

with listed(snakemake) as listing:
    publish(snakemake.params.job, listing)
    copy_for_snakemake(snakemake.params.job, listing, Path(snakemake.output.copies))
