rule download:
    """Get each public set that can be had, and say how to get the others. It never fails."""
    log:
        "logs/download.log",
    localrule: True
    conda:
        ENV
    params:
        datasets=lambda w: this_run.public_sets(only_absent=False),
        required=False,
    script:
        "../scripts/download.py"


checkpoint fetch:
    """Get the public sets that the target `public` lacks. Their studies are planned after it."""
    output:
        "logs/fetch/{time}.txt",
    log:
        "logs/fetch/{time}.log",
    localrule: True
    conda:
        ENV
    params:
        datasets=lambda w: this_run.public_sets(only_absent=True),
        required=True,
    script:
        "../scripts/download.py"
