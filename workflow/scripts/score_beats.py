from wearlab.jobs import Job, logged
from wearlab.studies.beats import score_beats, with_total
from wearlab.tables.heart_rate import BEAT_SCORES
from wearlab.tables.store import stores

snakemake: Job

with logged(snakemake):
    tolerance_s = snakemake.params.tolerance_s
    scores = BEAT_SCORES.concat(
        score_beats(store, tolerance_s) for store in stores(snakemake.input)
    )
    BEAT_SCORES.write(with_total(scores), snakemake.output[0])
