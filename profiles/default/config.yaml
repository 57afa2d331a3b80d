# Snakemake finds this beside the Snakefile. A rule states only what it needs beyond these.
default-resources:
  mem_mb: 2000
  runtime: 60
# The default solver has no build for Apple Silicon.
scheduler: greedy
