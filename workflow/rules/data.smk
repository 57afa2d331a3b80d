rule ingest:
    """Raw files to Parquet, one shard of subjects at a time."""
    input:
        lambda w: plan.datasets[w.dataset].shard_files(w.shard),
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
    params:
        subjects=lambda w: plan.datasets[w.dataset].shards[w.shard],
        code=lambda w: code_hash("ingest.py", *plan.datasets[w.dataset].code),
    script:
        "../scripts/ingest.py"
