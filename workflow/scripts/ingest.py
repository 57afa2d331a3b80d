from wearlab.jobs import Job, logged
from wearlab.ledger import Person
from wearlab.plugins import resolve
from wearlab.store.ingest import ingest

snakemake: Job

job = snakemake.params.job
with logged(snakemake, reads=[Person(*person) for person in job.get("people", [])]):
    load = resolve(job["loader"])(job, job["inputs"])
    ingest(load, job["subjects"], dict(snakemake.output.items()), job.get("unfound", []))
