from wearlab.plan.provenance import describe
from wearlab.plan.references import references

for name, study in plan.studies.items():

    rule:
        name:
            f"provenance_{name}"
        input:
            tables=study.table_files(),
            figures=study.figure_listing,
            streams=study.streams,
        output:
            record=study.provenance,
            citations=study.citations,
        log:
            f"logs/{name}/provenance.log",
        conda:
            ENV
        params:
            # A function, lest Snakemake read braces in a user's text as wildcards.
            description=lambda w, study=study: describe(
                plan, this_run.chosen.studies.get(study.name, study)
            ),
            references=lambda w, study=study: references(this_run.chosen, study),
            figures=study.files(FigureSpec),
            code=code_hash("provenance.py"),
        script:
            "../scripts/provenance.py"
