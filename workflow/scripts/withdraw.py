from wearlab.files import write_text
from wearlab.jobs import Job, logged
from wearlab.ledger import Person
from wearlab.plan.withdrawal import delete

snakemake: Job

with logged(snakemake):
    count = delete([Person(*person) for person in snakemake.params.leaving["people"]])
    write_text(snakemake.output[0], f"Deleted {count} files.\n")
