"""The tables of studies that classify subjects."""

from wearlab.store.parquet import Table

MODEL = ["model", "classifier"]

FEATURES = Table("features", "subject phase feature value:float")
COHORT = Table("cohort", "subject label:bool stratum group")
PREDICTIONS = Table(
    "predictions",
    "model classifier subject label:bool score:float predicted:bool tournament_score:float",
)
SELECTIONS = Table("selections", "model classifier feature folds:int selected_share:float note")
PERMUTATIONS = Table(
    "permutations", "model classifier permutation:int balanced_accuracy:float error_rate:float"
)
MODEL_SCORES = Table(
    "model_scores",
    "role model classifier subjects:int cases:int coverage:float"
    " accuracy:float accuracy_low:float accuracy_high:float"
    " sensitivity:float sensitivity_low:float sensitivity_high:float"
    " specificity:float specificity_low:float specificity_high:float"
    " balanced_accuracy:float balanced_accuracy_low:float balanced_accuracy_high:float"
    " auc:float auc_low:float auc_high:float"
    " permutations:int p_value:float p_corrected:float thesis_p_value:float verdict note",
)
ERROR_RATES = Table("error_rates", "model origin error_rate:float")
ROC = Table("roc", "model false_positive_rate:float true_positive_rate:float")
COHORT_COUNTS = Table("cohort_counts", "item count:int note")
