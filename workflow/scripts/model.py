from wearlab.jobs import Job, logged
from wearlab.kinds.heart_rate.learning import write_shipped
from wearlab.kinds.heart_rate.tables import FOLDS, MODELS

snakemake: Job

with logged(snakemake):
    for model in snakemake.params.models:
        held_out = {name: FOLDS.read(path) for name, path in model["held_out"].items()}
        write_shipped(MODELS.read(model["models"]), model["provenance"], held_out, model["path"])
