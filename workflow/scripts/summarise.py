from wearlab.jobs import Job, logged
from wearlab.studies.heart_rate import summarise
from wearlab.tables.heart_rate import DENSITY, GROUP_SCORES, PAIRS, RECORDING_SCORES, SET_SCORES

snakemake: Job

with logged(snakemake):
    methods, seed, output = snakemake.params.methods, snakemake.params.seed, snakemake.output
    recordings = summarise.in_order(RECORDING_SCORES.read(snakemake.input.scores), methods)
    RECORDING_SCORES.write(recordings, output.recording_scores)
    SET_SCORES.write(summarise.set_scores(recordings, seed), output.set_scores)
    by_subject = summarise.group_scores(recordings, "subject", recordings.subject, seed)
    GROUP_SCORES.write(by_subject, output.group_scores)
    PAIRS.write(summarise.paired_differences(recordings, methods, seed), output.pairs)
    bins = DENSITY.read(snakemake.input.density).groupby(DENSITY.columns[:-1], as_index=False)
    DENSITY.write(bins.sum(), output.density)
