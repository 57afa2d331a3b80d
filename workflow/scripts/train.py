from wearlab.jobs import Job, logged
from wearlab.studies.heart_rate.estimate import Method
from wearlab.studies.heart_rate.train import train
from wearlab.tables.heart_rate import MODELS

snakemake: Job

with logged(snakemake):
    method = Method.of(**snakemake.params.method)
    MODELS.write(train(method, snakemake.input, snakemake.params.subjects), snakemake.output[0])
