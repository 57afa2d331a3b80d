"""The tables of contrasts between periods, and between groups."""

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
