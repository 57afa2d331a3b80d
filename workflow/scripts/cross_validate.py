from wearlab.jobs import Job, logged
from wearlab.kinds._shared.classify.models import validate_models
from wearlab.kinds._shared.classify.tables import COHORT, FEATURES, PREDICTIONS, SELECTIONS

snakemake: Job

with logged(snakemake):
    features, cohort = FEATURES.read(snakemake.input.features), COHORT.read(snakemake.input.cohort)
    predictions, selections = validate_models(features, cohort, snakemake.params.settings)
    PREDICTIONS.write(predictions, snakemake.output.predictions)
    SELECTIONS.write(selections, snakemake.output.selections)
