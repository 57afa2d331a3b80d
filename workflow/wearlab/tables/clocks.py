"""How each sensor's clock maps to its session's.

Session time is t + offset_s + drift_ppm * 1e-6 * (t - anchor_s). The status is "trusted",
"stated", "estimated" or "refused"; a refused sensor has a reason and no offset.
"""

from wearlab.tables.table import Table

CLOCKS = Table(
    "clocks",
    "subject session device site status evidence against offset_s:float drift_ppm:float"
    " anchor_s:float uncertainty_s:float confidence:float reason",
)
