"""The tables of contrasts, of mixed models, and of changes from a baseline."""

from wearlab.store.parquet import Table

PLACE = ["device", "site"]
_TEST = (
    "coverage:float mean:float other_mean:float mean_unit difference:float unit"
    " difference_low:float difference_high:float effect_size:float p_value:float p_holm:float"
    " movement_change_pct:float note"
)
CONTRASTS = Table("contrasts", f"device site phase other measure subjects:int higher:int {_TEST}")
GROUP_CONTRASTS = Table(
    "group_contrasts",
    f"device site phase group other measure subjects:int other_subjects:int {_TEST}",
)
_EXTENT = "subjects:int trials:int coverage:float"
MODEL = Table(
    "model",
    "device site measure term estimate:float unit estimate_low:float estimate_high:float"
    f" df:float p_value:float {_EXTENT} note",
)
MODEL_TESTS = Table(
    "model_tests",
    f"device site measure term f:float df_term:int df:float p_value:float p_holm:float"
    f" {_EXTENT} note",
)
MARGINAL_MEANS = Table(
    "marginal_means",
    "device site measure phase group mean:float unit mean_low:float mean_high:float subjects:int",
)
REACTIVITY = Table(
    "reactivity",
    "subject session device site measure phase baseline:float value:float value_unit"
    " change:float unit coverage:float baseline_coverage:float",
)
CORRELATIONS = Table(
    "reactivity_correlations",
    "device site measure phase score subjects:int coverage:float r:float r_low:float r_high:float"
    " p_value:float p_holm:float spearman:float note",
)
