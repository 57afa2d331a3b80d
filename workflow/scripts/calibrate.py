from wearlab.jobs import Job, logged
from wearlab.studies.calibration import calibrate
from wearlab.tables.calibration import CALIBRATION_RUNS

snakemake: Job

with logged(snakemake):
    params, part = snakemake.params, int(snakemake.wildcards.part)
    CALIBRATION_RUNS.write(calibrate(params.settings, part, params.parts), snakemake.output[0])
