from wearlab.plugins import DATASETS

for training in plan.trainings.values():

    rule:
        name:
            f"fit_{training.name}"
        input:
            [file for shards in training.shards() for files in shards for file in files],
        output:
            models=training.models,
            folds=list(training.held_out.values()),
        log:
            training.log,
        wildcard_constraints:
            part=r"\d+|all",
        priority: 10  # the longest jobs, so they should not be the last to start
        conda:
            ENV
        resources:
            mem_mb=8000 if training.method.learns else 4000,
            runtime=480 if training.method.learns else 120,
        params:
            method=lambda w, training=training: training.settings,
            datasets=training.shards(),
            folds=training.folds,
            seed=training.seed,
            code=training.code(),
        script:
            "../scripts/fit.py"


rule model:
    """The model that an estimator ships, made anew: `make model` puts it in the package."""
    input:
        "results/models/{training}/all.parquet",
    output:
        "results/models/{training}.npz",
    log:
        "logs/models/{training}/model.log",
    conda:
        ENV
    params:
        provenance=lambda w: {
            "code": plan.trainings[w.training].code(),
            "datasets": {
                dataset.name: {
                    key: getattr(DATASETS.load(dataset.name).SOURCE, key)
                    for key in ("citation", "terms", "repository", "commit")
                }
                for dataset in plan.trainings[w.training].datasets
            },
        },
    script:
        "../scripts/model.py"
