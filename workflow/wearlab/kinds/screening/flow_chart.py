"""The cross-validation as a flow chart."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from wearlab.publish.theme import BLUE, GREY, VERMILION, panels

_INDEX = {"davies_bouldin": "Davies-Bouldin index", "anova": "ANOVA F"}
_NAMES = {"tree": "decision tree", "logistic": "logistic regression", "forest": "random forest"}


def cross_validation(
    cohort: pd.DataFrame, selector: str, keep: list[int], classifier: str, folds: int | None
) -> Figure:
    n, kept = len(cohort), " or ".join(map(str, keep))
    groups = cohort.group[cohort.group != ""].nunique() + cohort.group.eq("").sum()
    folds = min(folds or groups, groups)
    training, test = (f"{n - 1} subjects", "subject") if folds == n else ("the rest", "fold")
    select = f"Keep the {kept} best features\nby {_INDEX.get(selector)}"
    selection = [] if selector == "none" else [(select, "Keep the same features")]
    fold = [  # what the training subjects teach, and how it is applied to the one held out
        (f"Training set: {training},\nwith their labels", f"Test {test},\nits label hidden"),
        ("Fill gaps with the median,\nthen take z-scores", "Fill and scale likewise"),
        *selection,
        (f"Train the {_NAMES.get(classifier, classifier.upper())}", "Score the subject"),
        ("Set the threshold by Youden's index\non the training ROC curve", "Predict its label"),
    ]
    figure, (axis,) = panels(1, height_in=0.55 * (len(fold) + 2))

    def box(x: float, y: float, text: str, colour: str) -> None:
        axis.add_patch(Rectangle((x - 0.8, y - 0.32), 1.6, 0.64, fc="white", ec=colour))
        axis.text(x, y, text, ha="center", va="center")

    def arrow(start: tuple[float, float], end: tuple[float, float], line: str = "-") -> None:
        style = {"arrowstyle": "-|>", "color": GREY, "lw": 0.8, "ls": line, "shrinkA": 0}
        axis.annotate("", end, start, arrowprops=style)

    axis.add_patch(Rectangle((-2, -0.75), 4, len(fold) + 0.25, fc="#F2F2F2"))
    axis.text(0, -0.54, f"Repeated {folds} times: each subject is left out once", ha="center")
    box(0, -1.6, f"Features of {n} subjects,\n{cohort.label.sum()} of them cases", GREY)
    arrow((0, -1.28), (0, -0.75))
    for row, (learned, applied) in enumerate(fold):
        for x, text, colour in ((-1.05, learned, BLUE), (1.05, applied, VERMILION)):
            box(x, row, text, colour)
            if row:
                arrow((x, row - 0.68), (x, row - 0.32))
        if row:
            arrow((-0.25, row), (0.25, row), "--")
    end = len(fold) + 0.2
    box(1.05, end, f"Compare the {n} predictions with the labels:\naccuracy, ROC curve", GREY)
    arrow((1.05, end - 0.88), (1.05, end - 0.32))
    axis.set(xlim=(-2.05, 2.05), ylim=(end + 0.4, -2))
    axis.set_axis_off()
    return figure
