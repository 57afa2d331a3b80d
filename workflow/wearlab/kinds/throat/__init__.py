"""Tables and figures of a throat study. None shows a photograph."""

from wearlab.kinds import Kind, Settings
from wearlab.publish.spec import FigureSpec, Spec, TableSpec

_CAVEAT = (
    "The photographs of wearlab's own study are simulated, and the published 95.6% is not"
    " reproduced here. This is no diagnosis."
)


def outputs(settings: Settings) -> list[Spec]:
    return [
        TableSpec(
            "models",
            "An SVM on the throat's CIE LAB colour, scored on patients held out, beside the"
            " majority class. Intervals are 95%. The verdict is that of the exact permutation test"
            f" of balanced accuracy. {_CAVEAT}",
            "throat_model_scores",
            "role model classifier subjects cases coverage accuracy accuracy_low accuracy_high"
            " sensitivity specificity balanced_accuracy auc p_value verdict note",
        ),
        FigureSpec(
            "models",
            f"The SVM beside the majority class. {_CAVEAT}",
            "throat_model_scores",
            "wearlab.kinds._shared.classify.plots:beside_baselines",
        ),
        FigureSpec(
            "permutations",
            f"Balanced accuracy with the true labels and with permuted ones. {_CAVEAT}",
            "throat_permutations throat_model_scores",
            "wearlab.kinds._shared.classify.plots:permutation_distribution",
        ),
        TableSpec(
            "predictions", f"Each patient's held-out prediction. {_CAVEAT}", "throat_predictions"
        ),
        TableSpec("cohort", "Who and what was scored.", "throat_cohort_counts"),
    ]


KIND = Kind(
    outputs=outputs,
    measured="throat_colours",
    needs="av skimage",
    notice="A research result, not a diagnosis.",
    references="chong2020",
)
