from wearlab.jobs import Job, logged
from wearlab.publish.csv_latex import write_table
from wearlab.publish.make import make, write_typed
from wearlab.publish.spec import TableSpec

snakemake: Job

with logged(snakemake):
    params, out = snakemake.params, snakemake.output
    for fields, csv, tex, typed in zip(params.specs, out.csv, out.tex, out.typed, strict=True):
        spec = TableSpec(**fields)
        table = make(spec.build, spec.reads, spec.arguments, snakemake.input)
        write_table(table, spec, params.about, csv, tex)
        if spec.has_sheet_columns:
            published = params.about["published"]
            table = make(spec.build, spec.reads, spec.arguments, snakemake.input, published)
        write_typed(table, spec.name, typed)
