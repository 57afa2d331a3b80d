rule score_beats:
    input:
        stores=plan.all_data(*STORE),
    output:
        "results/{study}/data/beat_scores.parquet",
    log:
        "logs/{study}/score_beats.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        tolerance_s=plan.setting("tolerance_s"),
        code=code_hash("score_beats.py"),
    script:
        "../scripts/score_beats.py"
