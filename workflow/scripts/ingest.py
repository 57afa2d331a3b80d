from wearlab.jobs import Job, logged
from wearlab.plugins import resolve
from wearlab.store.ingest import ingest

snakemake: Job

with logged(snakemake):
    source = snakemake.params.source
    load = resolve(source["loader"])(source, snakemake.input)
    ingest(load, source["subjects"], dict(snakemake.output.items()))
