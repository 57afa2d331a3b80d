from wearlab.jobs import Job, logged
from wearlab.studies.align import align
from wearlab.tables.clocks import CLOCKS
from wearlab.tables.data import STATED_CLOCKS, TRIALS
from wearlab.tables.store import Store

snakemake: Job

with logged(snakemake):
    inputs = snakemake.input
    clocks = align(
        Store(*inputs.store), STATED_CLOCKS.read(inputs.stated), TRIALS.read(inputs.trials)
    )
    CLOCKS.write(clocks, snakemake.output[0])
