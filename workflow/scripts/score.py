from wearlab.jobs import Job, logged
from wearlab.kinds.heart_rate.quality import QUALITY, quality_counts
from wearlab.kinds.heart_rate.score import (
    RECORDING_SCORES,
    density,
    paired_windows,
    score_recordings,
)
from wearlab.kinds.heart_rate.tables import DENSITY, ESTIMATES, REFERENCES

snakemake: Job

with logged(snakemake):
    references = REFERENCES.read(snakemake.input.references)
    scores, densities, counts = [], [], []
    for path in snakemake.input.estimates:  # one method's at a time
        pairs = paired_windows(ESTIMATES.read(path), references)
        scores.append(score_recordings(pairs))
        densities.append(density(pairs))
        counts.append(quality_counts(pairs))
    RECORDING_SCORES.write(RECORDING_SCORES.concat(scores), snakemake.output.scores)
    DENSITY.write(DENSITY.concat(densities), snakemake.output.density)
    QUALITY.write(QUALITY.concat(counts), snakemake.output.quality)
