from wearlab.designs.classification.tables import COHORT, FEATURES
from wearlab.jobs import Job, logged
from wearlab.kinds.screening.drawn import drawn_cohorts, scatter, significant
from wearlab.kinds.screening.tables import DRAWN_COHORTS, DRAWN_SCORES, DRAWN_TESTS

snakemake: Job

with logged(snakemake):
    features, cohort = FEATURES.read(snakemake.input.features), COHORT.read(snakemake.input.cohort)
    cohorts = drawn_cohorts(features, cohort, snakemake.params.settings)
    DRAWN_COHORTS.write(cohorts, snakemake.output.cohorts)
    DRAWN_SCORES.write(scatter(cohorts), snakemake.output.scores)
    DRAWN_TESTS.write(significant(cohorts), snakemake.output.tests)
