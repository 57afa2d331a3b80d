rule score_beats:
    input:
        stores=plan.all_data(*STORE),
    output:
        "results/{study}/data/beat_scores.parquet",
    log:
        "logs/{study}/score_beats.log",
    conda:
        ENV
    params:
        tolerance_s=plan.setting("tolerance_s"),
        code=code_hash("score_beats.py"),
    script:
        "../scripts/score_beats.py"
