from wearlab.jobs import Job, logged
from wearlab.kinds.screening.tables import RULE_GRAPH

snakemake: Job

with logged(snakemake):
    edges = ({"rule": rule, "needs": needs} for rule, needs in snakemake.params.edges)
    RULE_GRAPH.write(edges, snakemake.output[0])
