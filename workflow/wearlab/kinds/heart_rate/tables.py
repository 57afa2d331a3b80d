"""The tables of heart-rate studies. Window times count from their trial.

Those with a column for each metric are in ``score`` and ``summarise``, so that a new metric reruns
no estimator.
"""

from wearlab.store.parquet import Table

TRIAL = ["subject", "session", "trial"]
SERIES = ["method", "device", "site"]  # one method on one sensor
RECORDING = [*SERIES, *TRIAL]

SEGMENTS = Table(
    "segments",
    "subject session trial activity device site kind stream acc_stream start_s:float end_s:float",
)
REFERENCES = Table(
    "references",
    "subject session trial activity window:int start_s:float end_s:float quantity unit value:float",
)
FOLDS = Table("folds", "subject session fold:int")
MODELS = Table("models", "fold:int name array:bytes")
ESTIMATES = Table(
    "estimates",
    "method device site subject session trial window:int start_s:float end_s:float"
    " quantity unit value:float quality:float reason",
)
DENSITY = Table("density", "method device site mean_bpm:float difference_bpm:float windows:int")
QUALITY = Table(
    "quality",
    "method device site quality_from:float windows:int within_5:int quality_sum:float"
    " error_sum_bpm:float",
)
QUALITY_CURVES = Table(
    "quality_curves",
    "method device site quality_from:float windows:int mean_quality:float within_5_bpm:float"
    " kept_windows:int coverage:float kept_mae_bpm:float",
)

PAIRS = Table(
    "pairs",
    "device site method other subjects:int recordings:int coverage:float other_coverage:float"
    " difference_bpm:float difference_low:float difference_high:float p_value:float p_holm:float",
)
EXAMPLE_SPECTRA = Table("example_spectra", "example title time_s:float bpm:floats power:floats")
EXAMPLE_TRACKS = Table(
    "example_tracks", "example method time_s:float reference_bpm:float estimate_bpm:float"
)

PUBLISHED = Table(
    "published",
    "dataset subset method subjects:int recordings:int coverage:float mae_bpm:float"
    " published_mae_bpm:float published_by",
)
ATTRITION = Table("attrition", "stage subjects:int trials:int windows:int")
AGAINST_DEVICES = Table(
    "against_devices",
    "method device site other other_site trials:int other_trials:int activities:int"
    " other_activities:int total_bpm:float other_total_bpm:float subjects:int recordings:int"
    " coverage:float other_coverage:float error_bpm:float other_error_bpm:float"
    " difference_bpm:float difference_low:float difference_high:float p_value:float p_holm:float",
)
