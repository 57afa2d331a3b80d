from wearlab.report import outline as report_outline


rule report:
    """One offline page of every study that ran."""
    input:
        report_outline.inputs(plan),
    output:
        html=report("results/report.html", category="Report"),
        claims=report("results/summary/tables/claims.csv", category="Report"),
    log:
        "logs/report.log",
    conda:
        ENV
    params:
        outline=lambda w: report_outline.outline(plan),
        code=code_hash("report.py", *report_outline.sources(plan)),
    script:
        "../scripts/report.py"
