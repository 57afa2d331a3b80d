"""The tables of armband studies. Readings, references and errors are in the row's ``unit``."""

from wearlab.store.parquet import Table

SERIES = ["device", "site", "channel"]
_SERIES = " ".join([*SERIES, "unit"])

PAIRS = Table(
    "armband_pairs",
    f"{_SERIES} subject session trial start_s:float reading:float reference:float reason",
)
SCORES = Table(
    "armband_scores",
    f"{_SERIES} model scored_on subjects:int n:int coverage:float mae:float rmse:float r2:float"
    " bias:float loa_low:float loa_high:float interval_coverage:float p_value:float note"
    " mae_low:float mae_high:float",
)
FITS = Table(
    "armband_fits",
    f"{_SERIES} model n:int slope:float intercept:float residual_sd:float mean_reading:float"
    " mean_reference:float confidence_half_width:float prediction_half_width:float",
)
CURVES = Table(
    "armband_curves",
    f"{_SERIES} model reading:float fitted:float confidence:float prediction:float",
)
DIFFERENCES = Table("armband_differences", f"{_SERIES} model mean:float difference:float")
COVERAGE = Table("armband_coverage", f"{_SERIES} outcome windows:int window_share:float")
