from wearlab.jobs import Job, logged
from wearlab.studies.heart_rate.comparators import comparators
from wearlab.tables.heart_rate import ESTIMATES, SEGMENTS
from wearlab.tables.store import Store

snakemake: Job

with logged(snakemake):
    store, segments = Store(*snakemake.input.store), SEGMENTS.read(snakemake.input.segments)
    rates = comparators(store, segments, snakemake.params.window_s, snakemake.params.step_s)
    ESTIMATES.write(rates, snakemake.output[0])
