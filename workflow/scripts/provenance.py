from wearlab.jobs import Job, logged
from wearlab.release.provenance import record, write_json

snakemake: Job

with logged(snakemake):
    write_json(snakemake.output[0], record(snakemake.params.description, snakemake.input))
