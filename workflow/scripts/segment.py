from wearlab.jobs import Job, logged
from wearlab.kinds.heart_rate.segment import segment
from wearlab.kinds.heart_rate.tables import REFERENCES, SEGMENTS
from wearlab.store.signals import Store
from wearlab.store.tables import EXCLUSIONS, TRIALS

snakemake: Job

with logged(snakemake):
    store, trials = Store(*snakemake.input.store), TRIALS.read(snakemake.input.trials)
    segments, references, exclusions = segment(
        store,
        trials,
        EXCLUSIONS.read(snakemake.input.exclusions),
        snakemake.params.window_s,
        snakemake.params.step_s,
    )
    SEGMENTS.write(segments, snakemake.output.segments)
    REFERENCES.write(references, snakemake.output.references)
    EXCLUSIONS.write(exclusions, snakemake.output.exclusions)
