"""The tables of a validation study. Times count from the start of a session's first trial."""

from wearlab.store.parquet import Table

DEVICE = ["device", "site"]
ALL = "all"
_RECORDING = "subject session trial activity device site"
_PAIR = f"{_RECORDING} start_s:float reference:float reading:float missing:bool"

EPOCHS = Table("epochs", _PAIR)
RMSSD_WINDOWS = Table("rmssd_windows", _PAIR)
# For each lag, the sums over one block of a recording's answered epochs.
LAG_BLOCKS = Table("lag_blocks", f"{_RECORDING} epochs:int errors:floats spreads:floats")
REFERENCES = Table(
    "trial_references",
    "subject session trial activity device site source clock duration_s:float mean_bpm:float"
    " intervals:int flagged_intervals:int epochs:int epochs_left_out:int",
)
# A row for each recording. Its counts of epochs are of those that have a reference.
SENSORS = Table(
    "sensors",
    "subject session device site source clock spacing_s:float invalid_readings:int"
    " epochs_missing:int epochs_waiting:int epochs_switched_off:int",
)


def _scores(unit: str, count: str) -> str:
    figures = (
        f"coverage missing_share mae_answered_{unit} mae_answered_low mae_answered_high"
        f" rmse_answered_{unit} mape_answered_pct mape_answered_low mape_answered_high"
        f" bias_{unit} bias_low bias_high loa_lower_{unit} loa_lower_low loa_lower_high"
        f" loa_upper_{unit} loa_upper_low loa_upper_high"
        " proportional_bias proportional_bias_low proportional_bias_high ccc icc"
        f" reference_mean_{unit} reference_sd_{unit} device_mean_{unit} device_sd_{unit}"
        f" difference_sd_{unit} bias_se_{unit}"
    )
    counts = f"subjects:int recordings:int missed_recordings:int {count}:int pairs:int"
    return f"device site activity level {counts} {' '.join(f'{f}:float' for f in figures.split())}"


def _differences(unit: str) -> str:
    return (
        "device site other_device other_site subjects:int recordings:int pairs:int coverage:float"
        f" other_coverage:float error_{unit}:float other_error_{unit}:float difference_{unit}:float"
        " difference_low:float difference_high:float p_value:float p_holm:float note"
    )


SCORES = Table(
    "validation",
    f"{_scores('bpm', 'epochs')} mape_limit_pct:float meets_limit lag_s:float"
    " mae_lag_removed_bpm:float available_share:float note",
)
BY_SESSION = Table(
    "validation_by_subject",
    "subject session device site epochs:int pairs:int coverage:float missing_share:float"
    " epochs_switched_off:int reference_mean_bpm:float device_mean_bpm:float bias_bpm:float"
    " mae_answered_bpm:float mape_answered_pct:float mape_limit_pct:float meets_limit note",
)
RMSSD_SCORES = Table("rmssd_scores", f"{_scores('ms', 'windows')} note")
DIFFERENCES = Table("device_differences", _differences("bpm"))
RMSSD_DIFFERENCES = Table("rmssd_differences", _differences("ms"))
REFERENCE_QUALITY = Table(
    "reference_quality",
    "subject device site source intervals:int flagged_intervals:int epochs:int epochs_left_out:int",
)
EXAMPLES = Table("examples", _PAIR)
PEOPLE = Table("people", "subject attribute value")
METHODS = Table("methods", "topic text")
INTERLIVE = Table("interlive", "section item answer")
PAIRS = Table("answered_epochs", _PAIR)
