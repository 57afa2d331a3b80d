from wearlab.jobs import Job, logged
from wearlab.ledger import Person
from wearlab.plugins import resolve
from wearlab.store.ingest import ingest

snakemake: Job

source = snakemake.params.source
with logged(snakemake, reads=[Person(*person) for person in source.get("people", [])]):
    load = resolve(source["loader"])(source, snakemake.input.get("files", []))
    ingest(load, source["subjects"], dict(snakemake.output.items()), source.get("unfound", []))
