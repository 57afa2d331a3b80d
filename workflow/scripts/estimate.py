from wearlab.jobs import Job, logged
from wearlab.kinds.heart_rate.estimate import Method, estimate
from wearlab.kinds.heart_rate.fit import held_out_models
from wearlab.kinds.heart_rate.tables import ESTIMATES, FOLDS, MODELS, SEGMENTS
from wearlab.kinds.heart_rate.train import trained_models
from wearlab.store.signals import Store

snakemake: Job

with logged(snakemake):
    inputs, model_for = snakemake.input, None
    if inputs.get("models"):
        model_for = held_out_models(FOLDS.read(inputs.folds), MODELS.read(inputs.models))
    elif snakemake.params.trained:
        model_for = trained_models(snakemake.params.trained)
    method, segments = Method.of(**snakemake.params.method), SEGMENTS.read(inputs.segments)
    ESTIMATES.write(
        estimate(method, Store(*inputs.store), segments, model_for), snakemake.output[0]
    )
