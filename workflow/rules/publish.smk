from wearlab.report import outline


rule publish:
    """Write a study's tables, figures and citations, and the record of what made them."""
    input:
        unpack(this_run.inputs(publish_job)),
    output:
        "results/{study}/data/published.json",
        copies=report(
            directory("logs/{study}/report"),
            patterns=["{name}.csv", "{name}.png"],
            category=lambda w: f"{w.study} ({this_run.study(w.study).about['data']} data)",
        ),
    log:
        "logs/{study}/publish.log",
    conda:
        ENV
    params:
        job=this_run.data(publish_job),
    script:
        "../scripts/publish.py"


rule publish_one:
    """Write one table or figure, for a run that names its path as the target."""
    input:
        "results/{study}/data/published.json",
    output:
        "results/{study}/{folder}/{file}",
    log:
        "logs/{study}/publish_{folder}/{file}.log",
    wildcard_constraints:
        folder="tables|figures",
    conda:
        ENV
    params:
        job=this_run.data(publish_job),
    script:
        "../scripts/publish_one.py"


rule list_beats:
    """List every beat and skin response of a study. No report or release holds these tables."""
    input:
        unpack(this_run.inputs(list_beats_job)),
    output:
        beats="results/{study}/tables/beats.csv",
        responses="results/{study}/tables/skin_responses.csv",
    log:
        "logs/{study}/list_beats.log",
    wildcard_constraints:
        study=this_run.studies_that_list_beats(),
    conda:
        ENV
    params:
        job=this_run.data(list_beats_job),
    script:
        "../scripts/list_beats.py"


rule report:
    """Write one offline page of every study that ran, and the verdict on each paper's claims."""
    input:
        lambda w: [study.published for study in this_run.plan.studies.values()],
    output:
        html=report("results/report.html", category="Report"),
        claims=report("results/summary/tables/claims.csv", category="Report"),
    log:
        "logs/report.log",
    conda:
        ENV
    params:
        outline=lambda w: outline.outline(this_run.plan),
        code=lambda w: code_hash("report.py", *outline.sources(this_run.plan)),
    script:
        "../scripts/report.py"


ruleorder: report > list_beats > publish_one
