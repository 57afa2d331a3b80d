"""Tables and figures of a face study."""

from typing import Any

from wearlab.outputs.common import EXCLUSIONS
from wearlab.outputs.spec import FigureSpec, Spec, TableSpec

MEASURED = "face_windows"
NOTICE = "Not for medical use."
NEEDS = "av skimage"
LOADS = "wearlab.estimators.fft_peak"


def outputs(settings: dict[str, Any]) -> list[Spec]:
    return [
        TableSpec(
            "errors",
            f"Absolute error and bias of heart rate over windows of {settings['window_s']:g} s, by"
            " skin tone and activity. Coverage is the share of windows with a reference that got"
            " a rate; those of a refused clip count against it.",
            "face_groups",
        ),
        FigureSpec(
            "clip_errors",
            "Each clip's mean absolute error and coverage, by skin tone; n counts the windows with"
            " a rate.",
            "face_clips",
            "wearlab.plots.face:clip_errors",
        ),
        TableSpec(
            "clips",
            "Error and coverage of each clip.",
            "face_clips",
            "subject session trial activity skin_tone n coverage mae_bpm bias_bpm",
        ),
        EXCLUSIONS,
    ]
