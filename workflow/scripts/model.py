from wearlab.jobs import Job, logged
from wearlab.kinds.heart_rate.learning import write_shipped
from wearlab.kinds.heart_rate.tables import MODELS

snakemake: Job

with logged(snakemake):
    write_shipped(MODELS.read(snakemake.input[0]), snakemake.params.provenance, snakemake.output[0])
