"""The tables of a calibration study."""

from wearlab.store.parquet import Table

# The thesis's test is run on pure noise only, so its p-value is missing where there is an effect.
CALIBRATION_RUNS = Table(
    "calibration_runs",
    "effect_sd:float subjects:int cases:int cohort:int balanced_accuracy:float"
    " permutations:int permutations_run:int exact_significant:bool thesis_p_value:float",
)
CALIBRATION = Table(
    "calibration",
    "measure test effect_sd:float subjects:int cases:int permutations:int cohorts:int"
    " significant:int rate:float rate_low:float rate_high:float subjects_needed:int",
)
