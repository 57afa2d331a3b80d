rule download:
    """Get each public set that can be had, and say how to get the others. It never fails."""
    log:
        "logs/download.log",
    localrule: True
    conda:
        ENV
    resources:
        runtime=120,
    params:
        datasets=[name for name, dataset in plan.datasets.items() if dataset.origin == "public"],
        required=False,
    script:
        "../scripts/download.py"


for name in plan.to_fetch:

    rule:
        name:
            f"download_{name}"
        input:
            lambda w, name=name: this_run.allow_download(name),
        output:
            plan.datasets[name].missing(),
        log:
            f"logs/download/{name}.log",
        localrule: True
        conda:
            ENV
        resources:
            runtime=120,
        params:
            datasets=[name],
            required=True,
        script:
            "../scripts/download.py"
