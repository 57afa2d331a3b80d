"""Tables and figures of a respiration study."""

from typing import Any

from wearlab.outputs.common import EXCLUSIONS
from wearlab.outputs.spec import FigureSpec, Spec, TableSpec

MEASURED = "breath_windows"
NOTICE = "Not for medical use."


def outputs(settings: dict[str, Any]) -> list[Spec]:
    return [
        TableSpec(
            "errors",
            "Error against marked breaths, in breaths a minute, with 95% limits of agreement."
            " Coverage is the share of the windows with a reference that got an estimate.",
            "breath_scores",
        ),
        FigureSpec(
            "agreement",
            "Each window's estimate against its marked breaths, with the line of identity.",
            "breath_windows breath_scores",
            "wearlab.plots.respiration:agreement",
        ),
        TableSpec("subjects", "Error and coverage for each subject.", "breath_subjects"),
        TableSpec(
            "estimates",
            "Each window's estimate, or why there is none. Times count from the trial's start.",
            "breath_windows",
            "method subject trial start_s breaths_per_min reference_per_min quality reason",
        ),
        EXCLUSIONS,
    ]
