from wearlab.jobs import Job, logged
from wearlab.kinds.heart_rate.comparators import comparators
from wearlab.kinds.heart_rate.tables import ESTIMATES, SEGMENTS
from wearlab.store.signals import Store

snakemake: Job

with logged(snakemake):
    store, segments = Store(*snakemake.input.store), SEGMENTS.read(snakemake.input.segments)
    rates = comparators(store, segments, snakemake.params.window_s, snakemake.params.step_s)
    ESTIMATES.write(rates, snakemake.output[0])
