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
    estimates = ESTIMATES.read(snakemake.input.estimates)
    pairs = paired_windows(estimates, REFERENCES.read(snakemake.input.references))
    RECORDING_SCORES.write(score_recordings(pairs), snakemake.output.scores)
    DENSITY.write(density(pairs), snakemake.output.density)
    QUALITY.write(quality_counts(pairs), snakemake.output.quality)
