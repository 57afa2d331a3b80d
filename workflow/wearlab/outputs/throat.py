"""Tables and figures of a throat study. None shows a photograph."""

from typing import Any

from wearlab.outputs.common import EXCLUSIONS
from wearlab.outputs.spec import FigureSpec, Spec, TableSpec

MEASURED = "throat_colours"
NEEDS = "av skimage"
NOTICE = "A research result, not a diagnosis."
_CAVEAT = (
    "The photographs of wearlab's own study are simulated, and the published 95.6% is not"
    " reproduced here. This is no diagnosis."
)


def outputs(settings: dict[str, Any]) -> list[Spec]:
    return [
        TableSpec(
            "models",
            "An SVM on the throat's CIE LAB colour, scored on patients held out, beside the"
            " majority class. Intervals are 95%. The verdict is that of the exact permutation test"
            f" of balanced accuracy. {_CAVEAT}",
            "throat_model_scores",
            "role model classifier subjects cases coverage accuracy accuracy_low accuracy_high"
            " sensitivity specificity balanced_accuracy auc p_value verdict",
        ),
        FigureSpec(
            "models",
            f"The SVM beside the majority class. {_CAVEAT}",
            "throat_model_scores",
            "wearlab.plots.screening:beside_baselines",
        ),
        FigureSpec(
            "permutations",
            f"Balanced accuracy with the true labels and with permuted ones. {_CAVEAT}",
            "throat_permutations throat_model_scores",
            "wearlab.plots.screening:permutation_distribution",
        ),
        TableSpec(
            "predictions", f"Each patient's held-out prediction. {_CAVEAT}", "throat_predictions"
        ),
        TableSpec("cohort", "Who and what was scored.", "throat_cohort_counts"),
        EXCLUSIONS,
    ]
