"""Tables and figures of a study that damages known beats."""

from typing import Any

from wearlab.outputs.common import EXCLUSIONS
from wearlab.outputs.spec import FigureSpec, Spec, TableSpec

MEASURED = "rr_stretches"
NOTICE = "Not for medical use."


def outputs(settings: dict[str, Any]) -> list[Spec]:
    damage = f"{100 * settings['damaged_share']:g}% of real beats were damaged by simulation."
    return [
        TableSpec("repairs", f"Errors against the undamaged beats. {damage}", "rr_damage_scores"),
        FigureSpec(
            "repairs",
            "The RMSSD error that each method leaves, and the clean intervals it edits, over n"
            f" stretches. {damage}",
            "rr_damage_scores",
            "wearlab.plots.rr_damage:repairs",
        ),
        EXCLUSIONS,
    ]
