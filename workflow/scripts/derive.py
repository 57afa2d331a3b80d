from wearlab.jobs import Job, listed
from wearlab.plugins import resolve
from wearlab.recording.shard import Shard

snakemake: Job

with listed(snakemake) as listing:
    job = snakemake.params.job
    resolve(job["stage"])(Shard.open(**job["place"]), listing.add)
