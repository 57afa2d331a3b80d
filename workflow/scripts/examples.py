from wearlab.jobs import Job, logged
from wearlab.kinds.heart_rate.examples import examples
from wearlab.kinds.heart_rate.score import RECORDING_SCORES
from wearlab.kinds.heart_rate.shards import shards_of
from wearlab.kinds.heart_rate.tables import EXAMPLE_SPECTRA, EXAMPLE_TRACKS
from wearlab.store.signals import per_shard

snakemake: Job

with logged(snakemake):
    inputs, params = snakemake.input, snakemake.params
    shards = list(
        zip(shards_of(inputs), per_shard(inputs.estimates, len(inputs.segments)), strict=True)
    )
    spectra, tracks = examples(
        RECORDING_SCORES.read(inputs.scores), shards, params.methods, params.window_s, params.step_s
    )
    EXAMPLE_SPECTRA.write(spectra, snakemake.output.spectra)
    EXAMPLE_TRACKS.write(tracks, snakemake.output.tracks)
