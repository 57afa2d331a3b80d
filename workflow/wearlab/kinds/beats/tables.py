"""The tables of a beat-detection study."""

from wearlab.store.parquet import Table

BEAT_SCORES = Table(
    "beat_scores",
    "subject session beats:int true_positives:int false_positives:int false_negatives:int"
    " sensitivity:float precision:float f1:float median_timing_error_ms:float coverage:float",
)
BEAT_TIMING = Table("beat_timing", "subject session errors_ms:floats")  # absolute, of matched beats
