from wearlab.studies.calibration import calibrate
from wearlab.tables.calibration import CALIBRATION_RUNS

from wearlab.jobs import Job, logged

snakemake: Job

with logged(snakemake):
    params, part = snakemake.params, int(snakemake.wildcards.part)
    CALIBRATION_RUNS.write(calibrate(params.settings, part, params.parts), snakemake.output[0])
