from wearlab.plan.provenance import describe

for name, study in plan.studies.items():

    rule:
        name:
            f"provenance_{name}"
        input:
            study.published(),
        output:
            study.provenance,
        log:
            f"logs/{name}/provenance.log",
        conda:
            ENV
        params:
            # A function, lest Snakemake read braces in a user's text as wildcards.
            description=lambda wildcards, study=study: describe(plan, study),
            code=code_hash("provenance.py"),
        script:
            "../scripts/provenance.py"
