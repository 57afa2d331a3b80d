# docs/clusters.md shows how to change a rule's memory and time.
executor: slurm
jobs: 100
# In your own copy, add slurm_partition and slurm_account to these.
default-resources:
  mem_mb: 2000
  runtime: 60
# A shared file system can take this long to show one node what another has written.
latency-wait: 60
keep-going: true
rerun-incomplete: true
# For each job that has ended, Snakemake looks for work once in every such span.
max-jobs-per-timespan: 1000/30s
