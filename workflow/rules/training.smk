from wearlab.plugins import DATASETS


rule train:
    """One fold's model of an estimator that ships one. The fold "all" holds nobody out."""
    input:
        lambda w: plan.trainings[w.training].inputs(),
    output:
        "results/models/{training}/{fold}.parquet",
    log:
        "logs/models/{training}/{fold}.log",
    priority: 10  # the longest jobs, so they should not be the last to start
    conda:
        ENV
    resources:
        mem_mb=4000,
        runtime=120,
    params:
        method=lambda w: plan.trainings[w.training].method.for_training(),
        subjects=lambda w: plan.trainings[w.training].subjects(w.fold),
        code=lambda w: code_hash(
            "train.py", plan.trainings[w.training].method.estimator.path, data=False
        ),
    script:
        "../scripts/train.py"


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
            "code": code_hash(
                "train.py", plan.trainings[w.training].method.estimator.path, data=False
            ),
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
