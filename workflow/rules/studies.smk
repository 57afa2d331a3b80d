rule measure:
    """Measure one shard's recordings as the study's kind says: windows, features or periods."""
    input:
        unpack(this_run.inputs(measure_job)),
    output:
        "results/{study}/data/measured/{shard}.json",
    log:
        "logs/{study}/measure/{shard}.log",
    conda:
        ENV
    resources:
        mem_mb=4000,  # some kinds hold a whole trial: docs/limits.md
        runtime=240,
    params:
        job=this_run.data(measure_job),
    script:
        "../scripts/measure.py"


rule task:
    """Do one long computation on all of a study's shards, such as a part of a permutation test."""
    input:
        unpack(this_run.inputs(task_job)),
    output:
        "results/{study}/data/tasks/{task}.json",
    log:
        "logs/{study}/task/{task}.log",
    conda:
        ENV
    resources:
        runtime=480,
    params:
        job=this_run.data(task_job),
    script:
        "../scripts/task.py"


rule conclude:
    """Score, test and sum up all of a study's shards. A study with nothing left stops here."""
    input:
        unpack(this_run.inputs(conclude_job)),
    output:
        "results/{study}/data/concluded.json",
    log:
        "logs/{study}/conclude.log",
    conda:
        ENV
    resources:
        mem_mb=4000,
        runtime=240,
    params:
        job=this_run.data(conclude_job),
    script:
        "../scripts/conclude.py"
