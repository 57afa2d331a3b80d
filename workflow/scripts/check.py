from wearlab.jobs import Job, logged
from wearlab.store.cohort_checks import left_out, refuse_copies
from wearlab.store.tables import EXCLUSIONS, PRESSES, STREAMS, TRIALS

snakemake: Job

with logged(snakemake):
    inputs, overruled = snakemake.input, snakemake.params.overruled
    streams, trials = STREAMS.read(inputs.streams), TRIALS.read(inputs.trials)
    refuse_copies(streams, trials, EXCLUSIONS.read(inputs.exclusions), overruled)
    EXCLUSIONS.write(left_out(PRESSES.read(inputs.presses), overruled), snakemake.output[0])
