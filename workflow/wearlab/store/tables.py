"""A dataset's tables, shared by every study that reads it.

Times are seconds on a device's clock: Unix time where it has one, else from its first sample.
"""

from wearlab.store.parquet import Table

SENSOR = ["subject", "session", "device", "site"]
STREAM = [*SENSOR, "stream"]
TRIAL = ["subject", "session", "trial"]

STREAMS = Table(
    "streams",
    "subject session device site stream kind role unit channels:texts has_clock:bool"
    " start_s:float end_s:float rate_hz:float samples:int first_group:int groups:int notes"
    " fingerprint",
)
SIGNALS = Table("signals", "subject session device site stream time_s:float values:floats")
TRIALS = Table("trials", "subject session trial activity start_s:float end_s:float")
SUBJECTS = Table("subjects", "subject attribute value")
EXCLUSIONS = Table("exclusions", "stage subject session device site trial reason file")
PRESSES = Table("presses", "subject session protocol label found:int needed:int is_doubtful:bool")
STATED_CLOCKS = Table(
    "stated_clocks", "subject session device site offset_s:float drift_ppm:float estimate:bool"
)
# Session time is t + offset_s + drift_ppm * 1e-6 * (t - anchor_s). The status is "trusted",
# "stated", "estimated" or "refused"; a refused sensor has a reason and no offset.
CLOCKS = Table(
    "clocks",
    "subject session device site status evidence against offset_s:float drift_ppm:float"
    " anchor_s:float uncertainty_s:float confidence:float reason",
)
