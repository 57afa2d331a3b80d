from wearlab.jobs import Job, logged
from wearlab.publish.csv_latex import write_table
from wearlab.publish.make import make
from wearlab.publish.spec import TableSpec

snakemake: Job

with logged(snakemake):
    params, output = snakemake.params, snakemake.output
    for fields, csv, tex in zip(params.specs, output.csv, output.tex, strict=True):
        spec = TableSpec(**fields)
        write_table(
            make(spec.build, spec.reads, spec.arguments, snakemake.input),
            spec,
            params.about,
            csv,
            tex,
        )
