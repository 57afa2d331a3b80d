# Snakemake finds this beside the Snakefile, and it overrides a site's profile key by key. So it has
# no default-resources, which would displace the site's partition and account.
# Else Snakemake advises a `snakemake` command, which finds no Snakefile in a study's folder.
rerun-incomplete: true
# The default solver has no build for Apple Silicon.
scheduler: greedy
# For each job that has ended, Snakemake looks for work once in every such span. At the default of
# one second, that takes a whole core late in a long run.
max-jobs-per-timespan: 2000/30s
