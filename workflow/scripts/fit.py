from wearlab.jobs import Job, logged
from wearlab.kinds.heart_rate.estimate import Method
from wearlab.kinds.heart_rate.fit import assign_folds, fit
from wearlab.kinds.heart_rate.shards import shards_of
from wearlab.kinds.heart_rate.tables import FOLDS, MODELS, SEGMENTS

snakemake: Job

with logged(snakemake):
    params = snakemake.params
    folds = assign_folds(SEGMENTS.read(snakemake.input.segments), params.folds, params.seed)
    models = fit(Method.of(**params.method), shards_of(snakemake.input), folds)
    FOLDS.write(folds, snakemake.output.folds)
    MODELS.write(models, snakemake.output.models)
