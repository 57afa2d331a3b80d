from wearlab.jobs import Job, logged
from wearlab.studies.published import beside_published
from wearlab.tables.heart_rate import PUBLISHED, RECORDING_SCORES

snakemake: Job

with logged(snakemake):
    files = zip(snakemake.params.datasets, snakemake.input, strict=True)
    scores = {dataset: RECORDING_SCORES.read(path) for dataset, path in files}
    PUBLISHED.write(beside_published(scores), snakemake.output[0])
