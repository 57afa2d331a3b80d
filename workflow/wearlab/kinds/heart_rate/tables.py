"""The tables of heart-rate studies. Window times count from their trial.

Tables of scores stand beside the code that fills them, so that a new metric reruns no estimator.
"""

from wearlab.store.parquet import Table
from wearlab.store.tables import TRIAL

SERIES = ["method", "device", "site"]  # one method on one sensor
SEGMENT = [*TRIAL, "device", "site"]  # one sensor in one trial
RECORDING = [*SERIES, *TRIAL]

SEGMENTS = Table(
    "segments",
    "subject session trial activity device site kind stream acc_stream start_s:float end_s:float"
    " gyro_stream",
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
FEW_WINDOWS = 1000  # so few are kept to 0.1 bpm, and drawn as points
DENSITY = Table("density", "method device site mean_bpm:float difference_bpm:float windows:int")
EXAMPLE_SPECTRA = Table("example_spectra", "example title time_s:float bpm:floats power:floats")
EXAMPLE_TRACKS = Table(
    "example_tracks", "example method time_s:float reference_bpm:float estimate_bpm:float"
)

PUBLISHED = Table(
    "published",
    "dataset subset method subjects:int recordings:int coverage:float mae_bpm:float"
    " published_mae_bpm:float published_by mae_low:float mae_high:float"
    " less_online_bpm:float less_online_low:float less_online_high:float",
)
ATTRITION = Table("attrition", "stage subjects:int trials:int windows:int")
