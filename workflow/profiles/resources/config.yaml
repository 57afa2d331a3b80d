# What a job asks a cluster for, unless its rule or the site's profile says otherwise.
default-resources:
  mem_mb: 2000
  runtime: 60
