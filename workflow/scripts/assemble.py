from wearlab.jobs import Job, logged
from wearlab.studies.exclusions import gathered
from wearlab.studies.screening.assemble import assemble
from wearlab.tables.clocks import CLOCKS
from wearlab.tables.data import EXCLUSIONS, SUBJECTS
from wearlab.tables.screening import COHORT, COHORT_COUNTS, FEATURES, TRACE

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
