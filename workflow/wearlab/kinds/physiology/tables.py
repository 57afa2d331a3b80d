"""The tables of physiology studies. Times count from a session's start, so they hold no date."""

from wearlab.designs.periods.measures import COLUMNS, EDITED
from wearlab.store.parquet import Table

KEPT, REPORTED, REJECTED, NOT_WORN = STATES = ("Kept", "Device's own", "Not usable", "Not worn")

EPOCHS = Table(
    "epoch_measures",
    "subject session trial activity device site day:int clock_time start_s:float duration_s:float"
    f" worn_s:float {COLUMNS} {EDITED}",
)
DAYS = Table(
    "day_measures",
    "subject session device site day:int weekday timezone length_h:float wear_h:float"
    " resting_hr_bpm:float night_hr_bpm:float night_rmssd_ms:float"
    " resting_hr_coverage:float night_hr_coverage:float night_rmssd_coverage:float"
    " resting_hr_source night_hr_source night_rmssd_source"
    " resting_hr_reason night_hr_reason night_rmssd_reason"
    f" {EDITED}",
)
TIMELINE = Table("kept", "subject session device site signal start_s:float end_s:float state")
SHEET = Table("subject_sheet", "subject attribute value")
SUBJECT_PHASES = Table("subject_phases", "device site measure activity subject value:float")
SUMMARIES = Table(
    "phase_summaries",
    "device site measure activity subjects:int trials:int measured:int coverage:float"
    " median:float lower_quartile:float upper_quartile:float commonest_reason",
)
