checkpoint withdraw:
    """Delete all that was made from a withdrawn subject. The rest of the run is planned after it."""
    output:
        "logs/withdraw/{time}.txt",
    log:
        "logs/withdraw/{time}.log",
    localrule: True
    conda:
        ENV
    params:
        leaving=lambda w: this_run.leaving(),
    script:
        "../scripts/withdraw.py"


rule simulate:
    """A simulated cohort's raw exports and sample sheets."""
    input:
        lambda w: this_run.stamp,
    output:
        directory("results/raw/{dataset}/{shard}"),
    log:
        "logs/data/{dataset}/simulate/{shard}.log",
    conda:
        ENV
    params:
        subjects=lambda w: plan.datasets[w.dataset].shards[w.shard],
        settings=lambda w: plan.datasets[w.dataset].simulation,
        code=lambda w: code_hash("simulate.py", plan.datasets[w.dataset].simulation["cohort"]),
    script:
        "../scripts/simulate.py"


rule ingest:
    """Raw files to Parquet, one shard of subjects at a time."""
    input:
        files=lambda w: plan.datasets[w.dataset].inputs(w.shard),
        stamp=lambda w: this_run.stamp,
    output:
        streams="results/data/{dataset}/{shard}/streams.parquet",
        signals="results/data/{dataset}/{shard}/signals.parquet",
        trials="results/data/{dataset}/{shard}/stated_trials.parquet",
        subjects="results/data/{dataset}/{shard}/subjects.parquet",
        stated_clocks="results/data/{dataset}/{shard}/stated_clocks.parquet",
        presses="results/data/{dataset}/{shard}/presses.parquet",
        exclusions="results/data/{dataset}/{shard}/read_exclusions.parquet",
    log:
        "logs/data/{dataset}/ingest/{shard}.log",
    conda:
        ENV
    resources:
        mem_mb=8000,  # most readers hold a whole file: docs/limits.md
        runtime=120,
    params:
        source=lambda w: plan.datasets[w.dataset].source(w.shard),
        code=lambda w: code_hash("ingest.py", *plan.datasets[w.dataset].code),
    script:
        "../scripts/ingest.py"


rule check:
    """Compare a user's subjects with each other. A recording that two of them share stops here."""
    input:
        streams=lambda w: plan.datasets[w.dataset].every("streams"),
        trials=lambda w: plan.datasets[w.dataset].every("stated_trials"),
        presses=lambda w: plan.datasets[w.dataset].every("presses"),
        exclusions=lambda w: plan.datasets[w.dataset].every("read_exclusions"),
    output:
        "results/data/{dataset}/checks.parquet",
    log:
        "logs/data/{dataset}/check.log",
    conda:
        ENV
    params:
        overruled=lambda w: plan.datasets[w.dataset].overruled,
        code=code_hash("check.py"),
    script:
        "../scripts/check.py"


rule align:
    """Put every sensor on its session's clock, and drop the trials that failed a check."""
    input:
        store=[rules.ingest.output.streams, rules.ingest.output.signals],
        stated=rules.ingest.output.stated_clocks,
        trials=rules.ingest.output.trials,
        exclusions=rules.ingest.output.exclusions,
        checks=lambda w: plan.datasets[w.dataset].checks(ancient),
    output:
        clocks="results/data/{dataset}/{shard}/clocks.parquet",
        trials="results/data/{dataset}/{shard}/trials.parquet",
        exclusions="results/data/{dataset}/{shard}/exclusions.parquet",
    log:
        "logs/data/{dataset}/align/{shard}.log",
    conda:
        ENV
    params:
        code=code_hash("align.py"),
    script:
        "../scripts/align.py"
