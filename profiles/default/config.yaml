# Snakemake finds this beside the Snakefile, and it overrides a site's profile key by key. So it has
# no default-resources, which would displace the site's partition and account.
# Else Snakemake advises a `snakemake` command, which finds no Snakefile in a study's folder.
rerun-incomplete: true
# The default solver has no build for Apple Silicon.
scheduler: greedy
