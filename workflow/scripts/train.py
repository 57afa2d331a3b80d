from wearlab.jobs import Job, logged
from wearlab.kinds.heart_rate.estimate import Method
from wearlab.kinds.heart_rate.tables import MODELS
from wearlab.kinds.heart_rate.train import train

snakemake: Job

with logged(snakemake):
    method = Method.of(**snakemake.params.method)
    MODELS.write(train(method, snakemake.input, snakemake.params.subjects), snakemake.output[0])
