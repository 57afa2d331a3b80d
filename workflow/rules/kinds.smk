from types import SimpleNamespace

# The two stages of every kind without rules of its own: see workflow/wearlab/kinds/_stages.py.
for name, study in plan.studies.items():
    if not (measured := study.declared.measured.split()):
        continue
    only = SimpleNamespace(study=name)
    by_shard = {
        table: f"results/{name}/data/{table}/{{shard}}.parquet"
        for table in (*measured, "exclusions")
    }
    settings = lambda w, study=study: study.computed_with

    rule:
        name:
            f"measure_{name}"
        input:
            stamp=lambda w: this_run.stamp,
            store=study.data("{shard}", *STORE),
            trials=study.data("{shard}", "trials"),
            subjects=study.data("{shard}", "subjects"),
            exclusions=study.data("{shard}", "exclusions"),
        output:
            **by_shard,
        log:
            f"logs/{name}/measure/{{shard}}.log",
        conda:
            ENV
        resources:
            mem_mb=4000,  # some kinds hold a whole trial: docs/limits.md
            runtime=240,
        params:
            study=study.code("study"),
            settings=lambda w, study=study: study.measured_with,
            parts=study.declared.parts,
            public_name=study.dataset.public_name if study.datasets else "",
            code=code_hash("measure.py", study.code("study")),
        script:
            "../scripts/measure.py"

    rule:
        name:
            f"conclude_{name}"
        input:
            **{table: plan.all_shards(table)(only) for table in by_shard},
            subjects=plan.all_data("subjects")(only),
            listed=plan.all_data("exclusions")(only),
            clocks=plan.all_data("clocks")(only),
        output:
            **(study.reads(TableSpec) | study.reads(FigureSpec)),
        log:
            f"logs/{name}/conclude.log",
        conda:
            ENV
        resources:
            runtime=120,
        params:
            study=study.code("study"),
            settings=settings,
            measured=measured,
            code=code_hash("conclude.py", study.code("study")),
        script:
            "../scripts/conclude.py"
