from wearlab.jobs import Job, logged
from wearlab.kinds.heart_rate.tables import MODELS
from wearlab.kinds.heart_rate.train import write_shipped

snakemake: Job

with logged(snakemake):
    write_shipped(MODELS.read(snakemake.input[0]), snakemake.params.provenance, snakemake.output[0])
