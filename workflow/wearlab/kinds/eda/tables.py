"""The tables of EDA studies."""

from wearlab.store.parquet import Table

MEASURES = ("tvsymp", "tvsymp_causal", "level_us", "change_pct")
MOVEMENT = "movement_rms_mg"  # scored beside them, where the same sensor has acceleration

EPOCHS = Table(
    "eda_epochs", "subject session device site trial state start_s:float measure value:float reason"
)
WATCHED = Table(
    "eda_watched", "subject session device site trial state length_s:float armed_s:float alarms:int"
)
CONTRASTS = Table(
    "eda_contrasts",
    "device site measure subject stress_epochs:int rest_epochs:int coverage:float"
    " stress:float rest:float difference:float auc:float reason"
    " time_auc:float detrended_auc:float",
)
SCORES = Table(
    "eda_scores",
    "device site measure subjects:int higher_in_stress:int epochs:int coverage:float"
    " difference:float difference_low:float difference_high:float"
    " auc:float auc_low:float auc_high:float pooled_auc:float time_auc:float detrended_auc:float",
)
_ALARMS = (
    "coverage:float stress_trials:int detected:int stress_hours:float stress_alarms_per_hour:float"
    " rest_hours:float false_alarms:int false_alarms_per_hour:float"
)
SUBJECT_ALARMS = Table("eda_subject_alarms", f"device site subject {_ALARMS} reason")
ALARMS = Table(
    "eda_alarms",
    f"device site subjects:int {_ALARMS}"
    " false_alarms_per_hour_low:float false_alarms_per_hour_high:float reason",
)
