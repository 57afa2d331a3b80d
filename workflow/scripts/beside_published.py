from wearlab.jobs import Job, logged
from wearlab.kinds.heart_rate.score import RECORDING_SCORES
from wearlab.kinds.heart_rate.summary.study import beside_published
from wearlab.kinds.heart_rate.tables import PUBLISHED

snakemake: Job

with logged(snakemake):
    scores = [RECORDING_SCORES.read(path) for path in snakemake.input]
    PUBLISHED.write(beside_published(scores, snakemake.params.sets), snakemake.output[0])
