from pathlib import Path

from wearlab.jobs import Job, logged
from wearlab.release.publishing import publish_one

snakemake: Job

with logged(snakemake) as listing:
    publish_one(snakemake.params.job, Path(snakemake.output[0]), listing)
