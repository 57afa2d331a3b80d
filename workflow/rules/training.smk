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
            mem_mb=8000,
            runtime=480 if training.method.learns else 120,
        params:
            method=lambda w, training=training: training.settings,
            datasets=training.shards(),
            names=training.sets,
            folds=training.folds,
            seed=training.seed,
            code=training.code(),
        script:
            "../scripts/fit.py"


rule model:
    """Puts the models that this run trains in the package: see `make model`."""
    input:
        lambda w: [
            path
            for each in plan.to_ship()
            for path in (each["models"], *each["held_out"].values())
        ],
    log:
        "logs/models/model.log",
    localrule: True
    conda:
        ENV
    params:
        models=lambda w: plan.to_ship(),
    script:
        "../scripts/model.py"
