from dataclasses import asdict

from wearlab.report.outline import for_snakemake_report, typed_tables

# One rule per study, since each kind declares its own outputs in workflow/wearlab/kinds/.
for name, study in plan.studies.items():
    tables, figures = study.specs(TableSpec), study.specs(FigureSpec)

    rule:
        name:
            f"tables_{name}"
        input:
            **study.reads(TableSpec),
        output:
            **for_snakemake_report(study, TableSpec, report),
            typed=typed_tables(study),
            paragraphs=study.paragraphs,
        log:
            f"logs/{name}/tables.log",
        conda:
            ENV
        params:
            specs=[asdict(spec) for spec in tables],
            # A function, lest Snakemake read braces in a user's text as wildcards.
            about=lambda w, study=study: study.about_tables,
            code=code_hash("publish_tables.py", *(spec.build for spec in tables)),
        script:
            "../scripts/publish_tables.py"

    if figures:

        rule:
            name:
                f"figures_{name}"
            input:
                **study.reads(FigureSpec),
            output:
                **for_snakemake_report(study, FigureSpec, report),
                listing=study.figure_listing,
            log:
                f"logs/{name}/figures.log",
            conda:
                ENV
            params:
                drawings=[(spec.draw, spec.reads, spec.arguments) for spec in figures],
                about=lambda w, study=study: study.about,
                code=code_hash("publish_figures.py", *(spec.draw for spec in figures)),
            script:
                "../scripts/publish_figures.py"
