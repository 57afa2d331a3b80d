from wearlab.designs.classification.tables import FEATURES
from wearlab.designs.periods.measures import TRIAL_MEASURES
from wearlab.jobs import Job, logged
from wearlab.kinds.screening.features import example_trace, extract
from wearlab.kinds.screening.tables import TRACE
from wearlab.store.signals import Store
from wearlab.store.tables import EXCLUSIONS, TRIALS

snakemake: Job

with logged(snakemake):
    inputs, settings = snakemake.input, snakemake.params.settings
    store, trials = Store(*inputs.store), TRIALS.read(inputs.trials)
    listed = EXCLUSIONS.read(inputs.exclusions)
    studies = dict(
        zip(snakemake.params.sources, map(TRIAL_MEASURES.read, inputs.measures), strict=True)
    )
    features, exclusions = extract(store, trials, listed, settings, studies)
    FEATURES.write(features, snakemake.output.features)
    EXCLUSIONS.write(exclusions, snakemake.output.exclusions)
    TRACE.write(example_trace(store, trials, settings, listed), snakemake.output.trace)
