"""Tables and figures of a study that damages known beats."""

from wearlab.kinds import Kind, Settings
from wearlab.publish.spec import FigureSpec, Spec, TableSpec


def outputs(settings: Settings) -> list[Spec]:
    damage = f"{100 * settings['damaged_share']:g}% of real beats were damaged by simulation."
    return [
        TableSpec(
            "repairs",
            f"Mean errors over stretches, against the undamaged beats. {damage}",
            "rr_damage_scores",
        ),
        FigureSpec(
            "repairs",
            "The RMSSD error that each method leaves, and the clean intervals it edits, over n"
            f" stretches. {damage}",
            "rr_damage_scores",
            "plots:repairs",
        ),
    ]


KIND = Kind(
    outputs=outputs,
    measured="rr_stretches",
    references="kos2017",
    names={
        "none": "No cleaning",
        "repair": "Repair (ours)",
        "kos": "After Kos et al.",
        "neurokit2": "NeuroKit2",
        "missed": "missed beats",
        "extra": "extra beats",
        "shifted": "shifted beats",
    },
)
