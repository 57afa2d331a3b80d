STORE = ("streams", "signals", "clocks")
SEGMENTS = "results/{study}/data/segments/{shard}.parquet"


rule segment:
    input:
        store=plan.data(*STORE),
        trials=plan.data("trials"),
        exclusions=plan.data("exclusions"),
    output:
        segments=SEGMENTS,
        references="results/{study}/data/references/{shard}.parquet",
        exclusions="results/{study}/data/segment_exclusions/{shard}.parquet",
    log:
        "logs/{study}/segment/{shard}.log",
    conda:
        ENV
    params:
        window_s=plan.setting("window_s"),
        step_s=plan.setting("step_s"),
        code=code_hash("segment.py"),
    script:
        "../scripts/segment.py"


for name, method in plan.methods.items():
    if method.table:
        continue

    # The references are no input here.
    rule:
        name:
            f"estimate_{name}"
        input:
            models=lambda w, name=name: plan.fitted(w.study, name)["models"],
            folds=lambda w, name=name: plan.fitted(w.study, name)["folds"],
            store=plan.data(*STORE),
            segments=SEGMENTS,
        output:
            f"results/{{study}}/data/estimates/{name}/{{shard}}.parquet",
        log:
            f"logs/{{study}}/estimate_{name}/{{shard}}.log",
        conda:
            ENV
        resources:
            runtime=240,
        params:
            method=lambda w, name=name: plan.method_in(w.study, name).settings(
                plan.studies[w.study].settings
            ),
            code=code_hash("estimate.py", method.estimator.path),
        script:
            "../scripts/estimate.py"


for name in (name for name, method in plan.methods.items() if method.table):

    rule:
        name:
            f"estimate_{name}"
        input:
            store=plan.data(*STORE),
            segments=SEGMENTS,
            every_segment=plan.all_shards("segments"),
        output:
            f"results/{{study}}/data/estimates/{name}/{{shard}}.parquet",
        log:
            f"logs/{{study}}/estimate_{name}/{{shard}}.log",
        conda:
            ENV
        params:
            method=lambda w, name=name: plan.methods[name].settings(plan.studies[w.study].settings),
            code=code_hash("imported.py"),
        script:
            "../scripts/imported.py"


rule comparators:
    """Pan-Tompkins on any ECG, and the rates that devices report themselves."""
    input:
        store=plan.data(*STORE),
        segments=SEGMENTS,
    output:
        "results/{study}/data/comparators/{shard}.parquet",
    log:
        "logs/{study}/comparators/{shard}.log",
    conda:
        ENV
    params:
        window_s=plan.setting("window_s"),
        step_s=plan.setting("step_s"),
        code=code_hash("comparators.py"),
    script:
        "../scripts/comparators.py"


rule score:
    input:
        estimates=plan.estimates,
        references="results/{study}/data/references/{shard}.parquet",
    output:
        scores="results/{study}/data/recording_scores/{shard}.parquet",
        density="results/{study}/data/density/{shard}.parquet",
        quality="results/{study}/data/quality/{shard}.parquet",
    log:
        "logs/{study}/score/{shard}.log",
    conda:
        ENV
    params:
        code=code_hash("score.py"),
    script:
        "../scripts/score.py"


rule account:
    """What was left out and what each stage kept. A study with nothing left stops here."""
    input:
        subjects=plan.all_data("subjects"),
        trials=plan.all_data("trials"),
        clocks=plan.all_data("clocks"),
        read=plan.all_data("exclusions"),
        segmented=plan.all_shards("segment_exclusions"),
        segments=plan.all_shards("segments"),
        scores=plan.all_shards("recording_scores"),
    output:
        exclusions="results/{study}/data/exclusions.parquet",
        attrition="results/{study}/data/attrition.parquet",
        clocks="results/{study}/data/clocks.parquet",
    log:
        "logs/{study}/account.log",
    wildcard_constraints:
        study=plan.of_kind("heart_rate"),
    conda:
        ENV
    params:
        methods=lambda w: plan.studies[w.study].methods,
        window_s=plan.setting("window_s"),
        step_s=plan.setting("step_s"),
        code=code_hash("account.py"),
    script:
        "../scripts/account.py"


rule summarise:
    input:
        accounted=rules.account.output.attrition,
        subjects=plan.all_data("subjects"),
        scores=plan.all_shards("recording_scores"),
        density=plan.all_shards("density"),
        quality=plan.all_shards("quality"),
    output:
        recording_scores="results/{study}/data/recording_scores.parquet",
        set_scores="results/{study}/data/set_scores.parquet",
        group_scores="results/{study}/data/group_scores.parquet",
        against_devices="results/{study}/data/against_devices.parquet",
        pairs="results/{study}/data/pairs.parquet",
        site_pairs="results/{study}/data/site_pairs.parquet",
        density="results/{study}/data/density.parquet",
        quality="results/{study}/data/quality.parquet",
        quality_curves="results/{study}/data/quality_curves.parquet",
    log:
        "logs/{study}/summarise.log",
    conda:
        ENV
    params:
        methods=lambda w: plan.studies[w.study].methods,
        settings=plan.slice("seed", "comparisons"),
        code=code_hash("summarise.py"),
    script:
        "../scripts/summarise.py"


rule examples:
    """Spectra and tracks of the recordings that the spectrogram figure shows."""
    input:
        scores=rules.summarise.output.recording_scores,
        stores=plan.all_data(*STORE),
        segments=plan.all_shards("segments"),
        references=plan.all_shards("references"),
        estimates=plan.estimates,
    output:
        spectra="results/{study}/data/example_spectra.parquet",
        tracks="results/{study}/data/example_tracks.parquet",
    log:
        "logs/{study}/examples.log",
    conda:
        ENV
    params:
        methods=lambda w: plan.studies[w.study].methods,
        window_s=plan.setting("window_s"),
        step_s=plan.setting("step_s"),
        code=code_hash("examples.py"),
    script:
        "../scripts/examples.py"


rule beside_published:
    input:
        lambda w: [
            f"results/{study.name}/data/recording_scores.parquet"
            for study in this_run.chosen.compared
        ],
    output:
        "results/summary/data/published.parquet",
    log:
        "logs/summary/beside_published.log",
    conda:
        ENV
    params:
        sets=lambda w: [
            {
                "dataset": study.dataset.name,
                "errors": study.dataset.declared("PUBLISHED_ERRORS"),
                "subsets": study.dataset.declared("SUBSETS", {}),
            }
            for study in this_run.chosen.compared
        ],
        code=code_hash("beside_published.py"),
    script:
        "../scripts/beside_published.py"
