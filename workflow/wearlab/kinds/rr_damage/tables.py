"""The tables of studies that damage known beats."""

from wearlab.store.parquet import Table

STRETCHES = Table(
    "rr_stretches",
    "subject stretch damage method rmssd_error_ms:float sdnn_error_ms:float hf_error_ms2:float"
    " coverage:float clean_intervals:int clean_edited:int",
)
SCORES = Table(
    "rr_damage_scores",
    "damage method subjects:int stretches:int coverage:float rmssd_mae_ms:float"
    " rmssd_bias_ms:float sdnn_mae_ms:float hf_mae_ms2:float clean_edited_pct:float note",
)
