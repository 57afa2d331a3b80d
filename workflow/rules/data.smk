rule simulate:
    """A simulated cohort's raw exports and sample sheets."""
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
        lambda w: plan.datasets[w.dataset].inputs(w.shard),
    output:
        streams="results/data/{dataset}/{shard}/streams.parquet",
        signals="results/data/{dataset}/{shard}/signals.parquet",
        trials="results/data/{dataset}/{shard}/trials.parquet",
        subjects="results/data/{dataset}/{shard}/subjects.parquet",
        stated_clocks="results/data/{dataset}/{shard}/stated_clocks.parquet",
        exclusions="results/data/{dataset}/{shard}/exclusions.parquet",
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


rule align:
    """Put every sensor on its session's clock."""
    input:
        store=[rules.ingest.output.streams, rules.ingest.output.signals],
        stated=rules.ingest.output.stated_clocks,
        trials=rules.ingest.output.trials,
    output:
        "results/data/{dataset}/{shard}/clocks.parquet",
    log:
        "logs/data/{dataset}/align/{shard}.log",
    conda:
        ENV
    params:
        code=code_hash("align.py"),
    script:
        "../scripts/align.py"
