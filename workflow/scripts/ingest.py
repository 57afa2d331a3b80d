from wearlab.jobs import Job, logged
from wearlab.studies.ingest import ingest, public_loader

snakemake: Job

with logged(snakemake):
    load = public_loader(snakemake.wildcards.dataset)
    ingest(load, snakemake.params.subjects, dict(snakemake.output.items()))
