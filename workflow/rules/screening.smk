from wearlab.kinds.screening import FEATURE_KEYS, MODEL_KEYS, feature_code, permutation_jobs

DATA = "results/{study}/data"


rule features:
    input:
        store=plan.data(*STORE),
        trials=plan.data("trials"),
        exclusions=plan.data("exclusions"),
        measures=lambda w: [
            f"results/{source}/data/trial_measures/{w.shard}.parquet"
            for source in plan.studies[w.study].sources
        ],
    output:
        features=f"{DATA}/features/{{shard}}.parquet",
        exclusions=f"{DATA}/feature_exclusions/{{shard}}.parquet",
        trace=f"{DATA}/trace/{{shard}}.parquet",
    log:
        "logs/{study}/features/{shard}.log",
    conda:
        ENV
    resources:
        mem_mb=4000,  # it holds a whole phase: docs/limits.md
    params:
        settings=plan.slice(*FEATURE_KEYS),
        sources=lambda w: plan.studies[w.study].sources,
        code=lambda w: code_hash("features.py", *feature_code(plan.studies[w.study].settings)),
    script:
        "../scripts/features.py"


rule assemble:
    """Join features to labels. A study with too few subjects in a class stops here."""
    input:
        features=plan.all_shards("features"),
        traces=plan.all_shards("trace"),
        subjects=plan.all_data("subjects"),
        clocks=plan.all_data("clocks"),
        read=plan.all_data("exclusions"),
        measured=plan.all_shards("feature_exclusions"),
    output:
        features=f"{DATA}/features.parquet",
        trace=f"{DATA}/trace.parquet",
        cohort=f"{DATA}/cohort.parquet",
        counts=f"{DATA}/cohort_counts.parquet",
        exclusions=f"{DATA}/exclusions.parquet",
    log:
        "logs/{study}/assemble.log",
    wildcard_constraints:
        study=plan.of_kind("screening"),
    conda:
        ENV
    params:
        settings=plan.slice("label", "positive", "strata", "groups"),
        code=code_hash("assemble.py"),
    script:
        "../scripts/assemble.py"


rule cross_validate:
    input:
        features=rules.assemble.output.features,
        cohort=rules.assemble.output.cohort,
    output:
        predictions=f"{DATA}/predictions.parquet",
        selections=f"{DATA}/selections.parquet",
    log:
        "logs/{study}/cross_validate.log",
    conda:
        ENV
    resources:
        runtime=120,
    params:
        settings=plan.slice(*MODEL_KEYS, "classifiers"),
        code=code_hash("cross_validate.py"),
    script:
        "../scripts/cross_validate.py"


rule permute:
    input:
        features=rules.assemble.output.features,
        cohort=rules.assemble.output.cohort,
    output:
        f"{DATA}/permutations/{{part}}.parquet",
    log:
        "logs/{study}/permute/{part}.log",
    conda:
        ENV
    resources:
        runtime=480,
    params:
        settings=plan.slice(*MODEL_KEYS, "permuted_classifiers", "permutations"),
        parts=lambda w: permutation_jobs(plan.studies[w.study].settings),
        code=code_hash("permute.py"),
    script:
        "../scripts/permute.py"


rule draw_cohorts:
    input:
        features=rules.assemble.output.features,
        cohort=rules.assemble.output.cohort,
    output:
        cohorts=f"{DATA}/drawn_cohorts.parquet",
        scores=f"{DATA}/drawn_scores.parquet",
        tests=f"{DATA}/drawn_tests.parquet",
    log:
        "logs/{study}/draw_cohorts.log",
    conda:
        ENV
    resources:
        runtime=480,
    params:
        settings=plan.slice(*MODEL_KEYS, "featured_model", "classifiers", "drawn_cohorts"),
        code=code_hash("draw_cohorts.py"),
    script:
        "../scripts/draw_cohorts.py"


rule evaluate:
    input:
        **rules.cross_validate.output,
        features=rules.assemble.output.features,
        cohort=rules.assemble.output.cohort,
        subjects=plan.all_data("subjects"),
        permutations=lambda w: [
            f"results/{w.study}/data/permutations/{part}.parquet"
            for part in range(permutation_jobs(plan.studies[w.study].settings))
        ],
    output:
        model_scores=f"{DATA}/model_scores.parquet",
        permutations=f"{DATA}/permutations.parquet",
        error_rates=f"{DATA}/error_rates.parquet",
        roc=f"{DATA}/roc.parquet",
        feature_tests=f"{DATA}/feature_tests.parquet",
        z_scores=f"{DATA}/z_scores.parquet",
        correlations=f"{DATA}/correlations.parquet",
    log:
        "logs/{study}/evaluate.log",
    conda:
        ENV
    params:
        settings=plan.slice(
            *MODEL_KEYS, "featured_model", "confounders", "questionnaires", "groups", "classifiers"
        ),
        code=code_hash("evaluate.py"),
    script:
        "../scripts/evaluate.py"
