from wearlab.jobs import Job, logged
from wearlab.kinds.heart_rate.estimate import Method
from wearlab.kinds.heart_rate.learning import fit
from wearlab.kinds.heart_rate.tables import FOLDS, MODELS

snakemake: Job

with logged(snakemake):
    params, part = snakemake.params, snakemake.wildcards.get("part", "")
    method = Method.of(**params.method)
    folds, models = fit(method, params.datasets, params.folds, params.seed, part, params.names)
    for held_out, path in zip(folds, snakemake.output.folds, strict=True):
        FOLDS.write(held_out, path)
    MODELS.write(models, snakemake.output.models)
