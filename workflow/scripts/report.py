from wearlab.jobs import Job, logged
from wearlab.report.page import write_report

snakemake: Job

with logged(snakemake):
    write_report(
        snakemake.params.outline, "results", snakemake.output.html, snakemake.output.claims
    )
