from wearlab.jobs import Job, logged
from wearlab.kinds.heart_rate import comparisons, quality, summarise
from wearlab.kinds.heart_rate.comparisons import AGAINST_DEVICES, PAIRS, SITE_PAIRS
from wearlab.kinds.heart_rate.groups import groupings
from wearlab.kinds.heart_rate.quality import QUALITY, QUALITY_CURVES
from wearlab.kinds.heart_rate.score import RECORDING_SCORES
from wearlab.kinds.heart_rate.summarise import GROUP_SCORES, SET_SCORES
from wearlab.kinds.heart_rate.tables import DENSITY
from wearlab.store.tables import SUBJECTS

snakemake: Job

with logged(snakemake):
    methods, settings, output = (
        snakemake.params.methods,
        snakemake.params.settings,
        snakemake.output,
    )
    recordings = summarise.in_order(RECORDING_SCORES.read(snakemake.input.scores), methods)
    RECORDING_SCORES.write(recordings, output.recording_scores)
    SET_SCORES.write(summarise.set_scores(recordings), output.set_scores)
    groups = groupings(recordings, SUBJECTS.read(snakemake.input.subjects))
    scores = (summarise.group_scores(recordings, by, labels) for by, labels in groups)
    GROUP_SCORES.write(GROUP_SCORES.concat(scores), output.group_scores)
    tests = comparisons.named_in_advance(settings.get("comparisons"), methods), settings["seed"]
    AGAINST_DEVICES.write(comparisons.against_devices(recordings, *tests), output.against_devices)
    PAIRS.write(comparisons.paired_differences(recordings, methods, *tests), output.pairs)
    SITE_PAIRS.write(comparisons.site_differences(recordings, methods, *tests), output.site_pairs)
    bins = DENSITY.read(snakemake.input.density).groupby(DENSITY.columns[:-1], as_index=False)
    DENSITY.write(bins.sum(), output.density)
    counts = quality.summed(QUALITY.read(snakemake.input.quality))
    QUALITY.write(counts, output.quality)
    QUALITY_CURVES.write(quality.quality_curves(counts, methods), output.quality_curves)
