"""The tables of activity-level studies."""

from wearlab.store.parquet import Table

WINDOWS = Table(
    "activity_windows",
    "subject session device site trial activity level:int start_s:float extremes:floats reason",
)
SCORES = Table(
    "activity_scores",
    "device site protocol method subjects:int windows:int coverage:float accuracy:float"
    " accuracy_low:float accuracy_high:float balanced_accuracy:float reason",
)
CONFUSION = Table(
    "activity_confusion", "device site protocol level:int predicted:int windows:int share:float"
)
