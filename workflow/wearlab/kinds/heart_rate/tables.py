"""The tables of heart-rate studies. Window times count from their trial.

Tables of scores stand beside the code that fills them, so that a new metric reruns no estimator.
"""

from wearlab.designs.agreement.estimates.tables import ESTIMATE_COLUMNS
from wearlab.store.parquet import Table
from wearlab.store.tables import TRIAL

SERIES = ["method", "device", "site"]  # one method on one sensor
RECORDING = [*SERIES, *TRIAL]

COMPARATORS = Table("comparators", ESTIMATE_COLUMNS)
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
