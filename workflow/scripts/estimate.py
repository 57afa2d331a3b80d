from wearlab.jobs import Job, logged
from wearlab.kinds.heart_rate.estimate import Method, estimate
from wearlab.kinds.heart_rate.learning import held_out_models
from wearlab.kinds.heart_rate.tables import ESTIMATES, FOLDS, MODELS, SEGMENTS
from wearlab.store.signals import Store

snakemake: Job

with logged(snakemake):
    inputs, model_for = snakemake.input, None
    if inputs.get("models"):
        folds = FOLDS.read(inputs.folds) if inputs.get("folds") else None
        model_for = held_out_models(folds, MODELS.read(inputs.models))
    method, segments = Method.of(**snakemake.params.method), SEGMENTS.read(inputs.segments)
    ESTIMATES.write(
        estimate(method, Store(*inputs.store), segments, model_for), snakemake.output[0]
    )
