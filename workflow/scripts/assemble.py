from wearlab.designs.classification.assemble import assemble
from wearlab.designs.classification.tables import COHORT, COHORT_COUNTS, FEATURES
from wearlab.jobs import Job, logged
from wearlab.kinds.screening.tables import TRACE
from wearlab.store.exclusions import gathered
from wearlab.store.tables import CLOCKS, EXCLUSIONS, SUBJECTS

snakemake: Job

with logged(snakemake):
    inputs, output = snakemake.input, snakemake.output
    features, subjects = FEATURES.read(inputs.features), SUBJECTS.read(inputs.subjects)
    left_out = gathered(
        EXCLUSIONS.read([*inputs.read, *inputs.measured]), CLOCKS.read(inputs.clocks)
    )
    cohort, left_out, counts = assemble(features, subjects, left_out, snakemake.params.settings)
    FEATURES.write(features, output.features)
    TRACE.write(TRACE.read(inputs.traces[0]), output.trace)
    COHORT.write(cohort, output.cohort)
    COHORT_COUNTS.write(counts, output.counts)
    EXCLUSIONS.write(left_out, output.exclusions)
