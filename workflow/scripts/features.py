from wearlab.jobs import Job, logged
from wearlab.studies.screening.features import example_trace, extract
from wearlab.tables.data import EXCLUSIONS, TRIALS
from wearlab.tables.screening import FEATURES, TRACE
from wearlab.tables.store import Store

snakemake: Job

with logged(snakemake):
    inputs, settings = snakemake.input, snakemake.params.settings
    store, trials = Store(*inputs.store), TRIALS.read(inputs.trials)
    listed = EXCLUSIONS.read(inputs.exclusions)
    features, exclusions = extract(store, trials, listed, settings)
    FEATURES.write(features, snakemake.output.features)
    EXCLUSIONS.write(exclusions, snakemake.output.exclusions)
    TRACE.write(example_trace(store, trials, settings, listed), snakemake.output.trace)
