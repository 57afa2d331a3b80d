from wearlab.designs.classification.models import permute_models
from wearlab.designs.classification.tables import COHORT, FEATURES, PERMUTATIONS
from wearlab.jobs import Job, logged

snakemake: Job

with logged(snakemake):
    features, cohort = FEATURES.read(snakemake.input.features), COHORT.read(snakemake.input.cohort)
    settings = snakemake.params.settings
    settings["classifiers"] = settings["permuted_classifiers"]
    share = int(snakemake.wildcards.part), snakemake.params.parts
    PERMUTATIONS.write(permute_models(features, cohort, settings, *share), snakemake.output[0])
