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
            description=lambda w, study=study: describe(
                plan, this_run.chosen.studies.get(study.name, study)
            ),
            code=code_hash("provenance.py"),
        script:
            "../scripts/provenance.py"
