from wearlab.jobs import Job, logged
from wearlab.studies.calibration import summarise
from wearlab.tables.calibration import CALIBRATION, CALIBRATION_RUNS

snakemake: Job

with logged(snakemake):
    CALIBRATION.write(summarise(CALIBRATION_RUNS.read(snakemake.input)), snakemake.output[0])
