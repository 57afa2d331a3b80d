from wearlab.jobs import Job, logged
from wearlab.recording.corrections import place_corrections
from wearlab.recording.shard import Shard
from wearlab.store.tables import EDITS, EXCLUSIONS

snakemake: Job

with logged(snakemake):
    job = snakemake.params.job
    edits, excluded = place_corrections(Shard.open(**job["place"]), job["rows"], job["sheets"])
    EDITS.write(edits, snakemake.output.edits)
    EXCLUSIONS.write(excluded, snakemake.output.excluded)
