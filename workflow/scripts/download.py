from wearlab.datasets.fetching.fetch import fetch_sets
from wearlab.jobs import Job, logged

snakemake: Job

with logged(snakemake):
    fetch_sets(snakemake.params.datasets, snakemake.params.required)
