import json
from pathlib import Path

from wearlab.files import sha256, write_text
from wearlab.jobs import Job, logged
from wearlab.publish.figures import write_figure
from wearlab.publish.make import make
from wearlab.publish.names import using
from wearlab.publish.theme import why_not_drawn

snakemake: Job

with logged(snakemake), using(snakemake.params.about["names"]):
    params, output = snakemake.params, snakemake.output
    drawn, not_drawn = {}, {}
    for (draw, reads, arguments), pdf, png in zip(
        params.drawings, output.pdf, output.png, strict=True
    ):
        figure = make(draw, reads, arguments, snakemake.input)
        if reason := why_not_drawn(figure):
            not_drawn[Path(pdf).stem] = reason
            for path in (pdf, png):  # Snakemake needs them until the run ends
                write_text(path, "")
        else:
            write_figure(figure, params.about, pdf, png)
            drawn[Path(pdf).stem] = sha256(png)
    write_text(output.listing[0], json.dumps({"drawn": drawn, "not_drawn": not_drawn}, indent=1))
