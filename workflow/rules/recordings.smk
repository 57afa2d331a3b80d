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
    """Write a simulated cohort's raw exports and sample sheets."""
    input:
        unpack(this_run.inputs(simulate_job)),
    output:
        directory("results/raw/{dataset}/{shard}"),
    log:
        "logs/data/{dataset}/simulate/{shard}.log",
    conda:
        ENV
    params:
        job=this_run.data(simulate_job),
    script:
        "../scripts/simulate.py"


rule ingest:
    """Read a shard of subjects' raw files into Parquet, check them, and find each sensor's clock."""
    input:
        unpack(this_run.inputs(ingest_job)),
    output:
        streams="results/data/{dataset}/{shard}/streams.parquet",
        signals="results/data/{dataset}/{shard}/signals.parquet",
        clocks="results/data/{dataset}/{shard}/clocks.parquet",
        trials="results/data/{dataset}/{shard}/trials.parquet",
        trial_sheet="results/data/{dataset}/{shard}/trial_sheet.parquet",
        subjects="results/data/{dataset}/{shard}/subjects.parquet",
        stated_clocks="results/data/{dataset}/{shard}/stated_clocks.parquet",
        presses="results/data/{dataset}/{shard}/presses.parquet",
        origins="results/data/{dataset}/{shard}/origins.parquet",
        markers="results/data/{dataset}/{shard}/markers.parquet",
        exclusions="results/data/{dataset}/{shard}/exclusions.parquet",
    log:
        "logs/data/{dataset}/ingest/{shard}.log",
    conda:
        ENV
    resources:
        mem_mb=8000,  # most readers hold a whole file: docs/limits.md
        runtime=120,
    params:
        job=this_run.data(ingest_job),
    script:
        "../scripts/ingest.py"


rule check:
    """Compare a user's subjects with each other. A recording that two of them share stops here."""
    input:
        streams=lambda w: this_run.dataset(w.dataset).every("streams"),
        trials=lambda w: this_run.dataset(w.dataset).every("trials"),
        presses=lambda w: this_run.dataset(w.dataset).every("presses"),
        exclusions=lambda w: this_run.dataset(w.dataset).every_exclusion(),
    output:
        "results/data/{dataset}/checks.parquet",
    log:
        "logs/data/{dataset}/check.log",
    conda:
        ENV
    params:
        overruled=lambda w: this_run.dataset(w.dataset).overruled,
        code=lambda w: code_hash("check.py"),
    script:
        "../scripts/check.py"


rule derive:
    """Find each sensor's R peaks (ecg), or its wear, pulses, rates and skin responses (body)."""
    input:
        unpack(this_run.inputs(derive_job)),
    output:
        "results/data/{dataset}/{shard}/derived/{part}.json",
    log:
        "logs/data/{dataset}/derive_{part}/{shard}.log",
    conda:
        ENV
    resources:
        mem_mb=4000,
        runtime=240,
    params:
        job=this_run.data(derive_job),
    script:
        "../scripts/derive.py"


rule edit:
    """Place a shard's rows of the exclusions and edits sheets on its sensors and trials."""
    input:
        unpack(this_run.inputs(edit_job)),
    output:
        edits="results/data/{dataset}/{shard}/edits.parquet",
        excluded="results/data/{dataset}/{shard}/excluded.parquet",
    log:
        "logs/data/{dataset}/edit/{shard}.log",
    conda:
        ENV
    params:
        job=this_run.data(edit_job),
    script:
        "../scripts/edit.py"
