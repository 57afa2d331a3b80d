from wearlab.jobs import Job, logged
from wearlab.kinds.heart_rate.account import attrition
from wearlab.kinds.heart_rate.score import RECORDING_SCORES
from wearlab.kinds.heart_rate.summarise import in_order
from wearlab.kinds.heart_rate.tables import ATTRITION, SEGMENTS
from wearlab.store.exclusions import gathered
from wearlab.store.tables import CLOCKS, EXCLUSIONS, SUBJECTS, TRIALS

snakemake: Job

with logged(snakemake):
    inputs, params = snakemake.input, snakemake.params
    clocks = CLOCKS.read(inputs.clocks)
    exclusions = gathered(EXCLUSIONS.read([*inputs.read, *inputs.segmented]), clocks)
    kept = attrition(
        SUBJECTS.read(inputs.subjects),
        TRIALS.read(inputs.trials),
        SEGMENTS.read(inputs.segments),
        in_order(RECORDING_SCORES.read(inputs.scores), params.methods),
        exclusions,
        (params.window_s, params.step_s),
    )
    EXCLUSIONS.write(exclusions, snakemake.output.exclusions)
    ATTRITION.write(kept, snakemake.output.attrition)
    CLOCKS.write(clocks, snakemake.output.clocks)
