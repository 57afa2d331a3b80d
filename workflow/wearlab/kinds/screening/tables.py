"""The tables that a screening study has beyond those of any study that classifies."""

from wearlab.store.parquet import Table

TRACE = Table("trace", "subject signal unit time_s:float value:float")
FEATURE_TESTS = Table(
    "feature_tests",
    "model tag feature selected_share:float subjects:int median_z_cases:float"
    " median_z_others:float p_value:float p_corrected:float note",
)
Z_SCORES = Table("z_scores", "model tag subject label:bool z:float")
CORRELATIONS = Table(
    "correlations",
    "model tag feature questionnaire subjects:int rho:float p_value:float p_corrected:float note",
)
RULE_GRAPH = Table("rule_graph", "rule needs")  # no longer written; stored ones still open
