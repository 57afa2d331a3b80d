from wearlab.designs.agreement.estimates.learning import write_shipped
from wearlab.designs.agreement.estimates.tables import FOLDS, MODELS
from wearlab.jobs import Job, logged

snakemake: Job

with logged(snakemake):
    for model in snakemake.params.models:
        held_out = {name: FOLDS.read(path) for name, path in model["held_out"].items()}
        write_shipped(MODELS.read(model["models"]), model["provenance"], held_out, model["path"])
