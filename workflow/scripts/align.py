from wearlab.jobs import Job, logged
from wearlab.ledger import people_behind
from wearlab.store.align import align
from wearlab.store.cohort_checks import without
from wearlab.store.signals import Store
from wearlab.store.tables import CLOCKS, EXCLUSIONS, STATED_CLOCKS, TRIALS

snakemake: Job

inputs, output = snakemake.input, snakemake.output
with logged(snakemake, reads=people_behind(inputs.store)):
    trials, failed = TRIALS.read(inputs.trials), EXCLUSIONS.read(inputs.get("checks", []))
    failed = failed[failed.subject.isin(trials.subject)]
    clocks = align(Store(*inputs.store), STATED_CLOCKS.read(inputs.stated), trials)
    CLOCKS.write(clocks, output.clocks)
    TRIALS.write(without(trials, failed), output.trials)
    listed = EXCLUSIONS.read(inputs.exclusions)
    EXCLUSIONS.write(EXCLUSIONS.concat([listed, failed]), output.exclusions)
