from wearlab.jobs import Job, logged
from wearlab.kinds.heart_rate import quality, summarise
from wearlab.kinds.heart_rate.groups import against_devices, groupings
from wearlab.kinds.heart_rate.score import RECORDING_SCORES
from wearlab.kinds.heart_rate.summarise import GROUP_SCORES, SET_SCORES
from wearlab.kinds.heart_rate.tables import AGAINST_DEVICES, DENSITY, PAIRS, QUALITY, QUALITY_CURVES
from wearlab.store.tables import SUBJECTS

snakemake: Job

with logged(snakemake):
    methods, seed, output = snakemake.params.methods, snakemake.params.seed, snakemake.output
    recordings = summarise.in_order(RECORDING_SCORES.read(snakemake.input.scores), methods)
    RECORDING_SCORES.write(recordings, output.recording_scores)
    SET_SCORES.write(summarise.set_scores(recordings, seed), output.set_scores)
    groups = groupings(recordings, SUBJECTS.read(snakemake.input.subjects))
    scores = (summarise.group_scores(recordings, by, labels, seed) for by, labels in groups)
    GROUP_SCORES.write(GROUP_SCORES.concat(scores), output.group_scores)
    AGAINST_DEVICES.write(against_devices(recordings, seed), output.against_devices)
    PAIRS.write(summarise.paired_differences(recordings, methods, seed), output.pairs)
    bins = DENSITY.read(snakemake.input.density).groupby(DENSITY.columns[:-1], as_index=False)
    DENSITY.write(bins.sum(), output.density)
    counts = quality.summed(QUALITY.read(snakemake.input.quality))
    QUALITY.write(counts, output.quality)
    QUALITY_CURVES.write(quality.quality_curves(counts, methods), output.quality_curves)
