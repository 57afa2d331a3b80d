"""The tables of respiration studies. Times count from the start of the trial."""

from wearlab.store.parquet import Table

_ERRORS = "windows:int coverage:float mae_per_min:float"

WINDOWS = Table(
    "breath_windows",
    "method subject session device site trial start_s:float end_s:float breaths_per_min:float"
    " reference_per_min:float quality:float reason",
)
SCORES = Table(
    "breath_scores",
    f"method device site subjects:int {_ERRORS} mae_per_min_low:float mae_per_min_high:float"
    " bias_per_min:float lower_limit_per_min:float upper_limit_per_min:float",
)
BY_SUBJECT = Table("breath_subjects", f"method device site subject {_ERRORS}")
