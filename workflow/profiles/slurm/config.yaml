# Each rule states its own threads, memory and time. docs/clusters.md shows how to change them,
# and how to name a partition and an account.
executor: slurm
jobs: 100
# A shared file system can take this long to show one node what another has written.
latency-wait: 60
keep-going: true
rerun-incomplete: true
