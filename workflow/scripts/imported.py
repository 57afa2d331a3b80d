from wearlab.jobs import Job, logged
from wearlab.kinds.heart_rate.imported import Imported
from wearlab.kinds.heart_rate.tables import ESTIMATES, SEGMENTS
from wearlab.store.signals import Store

snakemake: Job

with logged(snakemake):
    inputs, method = snakemake.input, snakemake.params.method
    table = Imported.of(SEGMENTS.read(inputs.every_segment), **method)
    if inputs.segments == inputs.every_segment[0]:
        table.tell()
    estimates = table.estimates(Store(*inputs.store), SEGMENTS.read(inputs.segments))
    ESTIMATES.write(estimates, snakemake.output[0])
