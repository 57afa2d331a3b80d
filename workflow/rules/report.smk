from wearlab.report import outline as report_outline


rule report:
    """One offline page of every study that ran."""
    input:
        lambda w: report_outline.inputs(this_run.chosen),
    output:
        html=report("results/report.html", category="Report"),
        claims=report("results/summary/tables/claims.csv", category="Report"),
    log:
        "logs/report.log",
    conda:
        ENV
    params:
        outline=lambda w: report_outline.outline(this_run.chosen),
        code=lambda w: code_hash("report.py", *report_outline.sources(this_run.chosen)),
    script:
        "../scripts/report.py"
