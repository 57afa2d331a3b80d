from wearlab.datasets.fetching.fetch import fetch_sets
from wearlab.files import write_text
from wearlab.jobs import Job, logged

snakemake: Job

with logged(snakemake):
    fetch_sets(snakemake.params.datasets, snakemake.params.required)
    for receipt in snakemake.output:
        write_text(receipt, "".join(f"{name}\n" for name in snakemake.params.datasets))
