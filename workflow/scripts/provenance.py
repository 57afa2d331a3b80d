from pathlib import Path

from wearlab.jobs import Job, logged
from wearlab.publish.citations import write_study_citations
from wearlab.release.provenance import record, write_json

snakemake: Job

with logged(snakemake):
    params, given, out = snakemake.params, snakemake.input, snakemake.output
    write_study_citations(params.references, given.streams, out.citations)
    figures = [path for paths in params.figures.values() for path in paths]
    drawn = [path for path in figures if Path(path).is_file() and Path(path).stat().st_size]
    write_json(out.record, record(params.description, [*given.tables, *drawn]))
