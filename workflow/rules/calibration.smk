CALIBRATION_JOBS = 4


rule calibrate:
    """Both permutation tests on simulated tables of features, with and without an effect."""
    output:
        "results/{study}/data/calibration_runs/{part}.parquet",
    log:
        "logs/{study}/calibrate/{part}.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=2000,
        runtime=240,
    params:
        settings=lambda w: plan.studies[w.study].settings | {"title": ""},
        parts=CALIBRATION_JOBS,
        code=code_hash("calibrate.py"),
    script:
        "../scripts/calibrate.py"


rule summarise_calibration:
    input:
        expand(rules.calibrate.output, part=range(CALIBRATION_JOBS), allow_missing=True),
    output:
        "results/{study}/data/calibration.parquet",
    log:
        "logs/{study}/summarise_calibration.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        code=code_hash("summarise_calibration.py"),
    script:
        "../scripts/summarise_calibration.py"
