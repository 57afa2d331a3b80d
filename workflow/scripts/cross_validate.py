from wearlab.designs.classification.models import validate_models
from wearlab.designs.classification.tables import COHORT, FEATURES, PREDICTIONS, SELECTIONS
from wearlab.jobs import Job, logged

snakemake: Job

with logged(snakemake):
    features, cohort = FEATURES.read(snakemake.input.features), COHORT.read(snakemake.input.cohort)
    predictions, selections = validate_models(features, cohort, snakemake.params.settings)
    PREDICTIONS.write(predictions, snakemake.output.predictions)
    SELECTIONS.write(selections, snakemake.output.selections)
