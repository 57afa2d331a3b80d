from wearlab.designs.stages import measure, read_shard
from wearlab.jobs import Job, logged

snakemake: Job

with logged(snakemake):
    params = snakemake.params
    part = int(snakemake.wildcards.shard), params.parts
    shard = part if params.parts else read_shard(snakemake.input, params.public_name)
    measure(params.study, params.settings, shard, snakemake.output)
