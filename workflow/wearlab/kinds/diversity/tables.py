"""The tables of a diversity study. Times count from the start of the trial."""

from wearlab.store.parquet import Table

SIGNALS = ("colour", "movement", "both")

SEGMENTS = Table(
    "diversity_segments",
    "subject session device site trial activity start_s:float signal chosen quality:float"
    " usable:bool bpm:float reference_bpm:float",
)
_SCORES = (
    "subjects:int segments:int usable_segments:int usable_pct:float scored_segments:int"
    " mae_bpm:float within_5_bpm_pct:float mae_answered_bpm:float"
)
# The gain is the share of segments that the switch adds to those usable from the row's signal.
SHARES = Table(
    "diversity_shares",
    f"signal {_SCORES} gain_pct:float gain_low:float gain_high:float",
)
ACTIVITIES = Table("diversity_activities", f"activity signal {_SCORES}")
