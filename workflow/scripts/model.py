from wearlab.jobs import Job, logged
from wearlab.studies.heart_rate.train import write_shipped
from wearlab.tables.heart_rate import MODELS

snakemake: Job

with logged(snakemake):
    write_shipped(MODELS.read(snakemake.input[0]), snakemake.params.provenance, snakemake.output[0])
