"""The tables of a study that shows one recording's vital signs."""

from wearlab.store.parquet import Table

RECORDINGS = Table("vitals_recordings", "subject session")
TRENDS = Table(
    "vitals_trends",
    "subject session vital unit source start_s:float end_s:float value:float reason",
)
OUTSIDE = Table(
    "vitals_outside",
    "subject session vital unit source windows:int coverage:float median:float lower_limit:float"
    " upper_limit:float below_share:float above_share:float outside_share:float reason",
)
