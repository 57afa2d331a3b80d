from wearlab.designs.periods.listing import write_lists
from wearlab.jobs import Job, logged

snakemake: Job

with logged(snakemake):
    job, output = snakemake.params.job, snakemake.output
    write_lists(job["places"], job["data"], output.beats, output.responses)
