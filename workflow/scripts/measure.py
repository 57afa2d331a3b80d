from wearlab.jobs import Job, logged
from wearlab.kinds._stages import measure, read_shard

snakemake: Job

with logged(snakemake):
    params = snakemake.params
    part = int(snakemake.wildcards.shard), params.parts
    shard = part if params.parts else read_shard(snakemake.input, params.public_name)
    measure(params.study, params.settings, shard, snakemake.output)
