"""The tables of face studies. They hold rates only: no frame, and no colour."""

from wearlab.store.parquet import Table

CLIP = ["subject", "session", "trial", "activity", "device", "site"]
_CLIP = " ".join(CLIP)
_SCORES = (
    "windows:int n:int coverage:float mae_bpm:float median_error_bpm:float bias_bpm:float"
    " mae_answered_bpm:float"
)

WINDOWS = Table("face_windows", f"{_CLIP} start_s:float bpm:float reference_bpm:float reason")
CLIPS = Table("face_clips", f"{_CLIP} skin_tone {_SCORES}")
GROUPS = Table(
    "face_groups",
    f"by group subjects:int {_SCORES} scored_subjects:int mae_low:float mae_high:float",
)
