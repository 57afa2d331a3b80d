from wearlab.jobs import Job, logged
from wearlab.store.align import align
from wearlab.store.signals import Store
from wearlab.store.tables import CLOCKS, STATED_CLOCKS, TRIALS

snakemake: Job

with logged(snakemake):
    inputs = snakemake.input
    clocks = align(
        Store(*inputs.store), STATED_CLOCKS.read(inputs.stated), TRIALS.read(inputs.trials)
    )
    CLOCKS.write(clocks, snakemake.output[0])
