from wearlab.jobs import Job, logged
from wearlab.studies.ingest import ingest, loader

snakemake: Job

with logged(snakemake):
    source = snakemake.params.source
    load = loader(snakemake.wildcards.dataset, source, snakemake.input)
    ingest(load, source["subjects"], dict(snakemake.output.items()))
