from wearlab.jobs import Job, logged
from wearlab.publish.figures import write_figure
from wearlab.publish.make import make
from wearlab.publish.names import using

snakemake: Job

with logged(snakemake), using(snakemake.params.about["names"]):
    params, output = snakemake.params, snakemake.output
    for (draw, reads, arguments), pdf, png in zip(
        params.drawings, output.pdf, output.png, strict=True
    ):
        write_figure(make(draw, reads, arguments, snakemake.input), params.about, pdf, png)
