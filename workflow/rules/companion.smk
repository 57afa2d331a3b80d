from types import SimpleNamespace

# Every kind that declares MEASURED runs in two stages: see workflow/wearlab/studies/companion.py.
for name, study in plan.studies.items():
    if not study.measured:
        continue
    only = SimpleNamespace(study=name)
    by_shard = {
        table: f"results/{name}/data/{table}/{{shard}}.parquet"
        for table in (*study.measured, "exclusions")
    }
    shared = f"results/data/{study.dataset.name}/{{shard}}"
    settings = lambda w, study=study: study.settings | {"title": ""}

    rule:
        name:
            f"measure_{name}"
        input:
            store=[f"{shared}/{table}.parquet" for table in STORE],
            trials=f"{shared}/trials.parquet",
            subjects=f"{shared}/subjects.parquet",
            exclusions=f"{shared}/exclusions.parquet",
        output:
            **by_shard,
        log:
            f"logs/{name}/measure/{{shard}}.log",
        conda:
            ENV
        threads: 1
        resources:
            mem_mb=4000,
            runtime=120,
        params:
            settings=settings,
            code=code_hash("measure.py", *study.code),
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
        threads: 1
        resources:
            mem_mb=4000,
            runtime=120,
        params:
            settings=settings,
            measured=study.measured,
            code=code_hash("conclude.py", *study.code),
        script:
            "../scripts/conclude.py"
