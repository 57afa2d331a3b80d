from wearlab.jobs import Job, logged
from wearlab.studies.heart_rate.segment import segment
from wearlab.tables.data import EXCLUSIONS, TRIALS
from wearlab.tables.heart_rate import REFERENCES, SEGMENTS
from wearlab.tables.store import Store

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
