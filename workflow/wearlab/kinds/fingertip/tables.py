"""The tables of fingertip studies. Times count from the start of the trial."""

from wearlab.store.parquet import Table

RECORDING = ["device", "site", "subject", "session", "trial"]
_KEY = " ".join(RECORDING)
_ERRORS = "windows:int coverage:float median_error_bpm:float mae_bpm:float"

WINDOWS = Table(
    "fingertip_windows",
    f"{_KEY} channel start_s:float bpm:float reference_bpm:float quality:float reason",
)
INTERVALS = Table("fingertip_intervals", f"{_KEY} time_s:float interval_ms:float")
PAIRS = Table("fingertip_pairs", f"{_KEY} time_s:float interval_ms:float reference_ms:float")
BREATHS = Table(
    "fingertip_breaths",
    f"{_KEY} method start_s:float breaths_per_min:float reference_per_min:float reason",
)
MEASURED = (WINDOWS, INTERVALS, PAIRS, BREATHS)
RECORDINGS = Table(
    "fingertip_recordings",
    f"{_KEY} channel quality:float median_bpm:float reference_bpm:float {_ERRORS}"
    " mae_answered_bpm:float",
)
SCORES = Table(
    "fingertip_scores",
    f"device site recordings:int {_ERRORS} within_5_bpm:float mae_answered_bpm:float"
    " missed_recordings:int within_5_recordings:float scored_subjects:int mae_low:float"
    " mae_high:float",
)
INTERVAL_SCORES = Table(
    "fingertip_interval_scores",
    "device site recordings:int intervals:int coverage:float median_error_ms:float mae_ms:float",
)
BREATH_SCORES = Table(
    "fingertip_breath_scores",
    "device site method recordings:int windows:int coverage:float median_per_min:float"
    " scored_windows:int mae_per_min:float scored_subjects:int mae_per_min_low:float"
    " mae_per_min_high:float",
)
