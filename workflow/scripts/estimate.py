from wearlab.designs.agreement.estimates.job import estimates_of
from wearlab.designs.agreement.estimates.tables import ESTIMATES
from wearlab.jobs import Job, logged

snakemake: Job

with logged(snakemake):
    ESTIMATES.write(estimates_of(snakemake.params.job), snakemake.output[0])
