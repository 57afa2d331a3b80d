"""The table and the figure of a calibration study."""

from wearlab.kinds import Settings
from wearlab.publish import interval_methods
from wearlab.publish.spec import FigureSpec, Spec, TableSpec


def outputs(settings: Settings) -> list[Spec]:
    caption = (
        f"The share of simulated cohorts with p < 0.05, with {settings['keep']} of"
        f" {settings['features']} independent features kept. On pure noise a sound test stays at"
        " or under 5%. Power is the exact test's, when a few features are shifted in the cases by"
        " the effect, in SDs. Intervals are Wilson's, 95%."
    )
    needed = " Subjects needed is the smallest size tried whose estimated power reaches 80%."
    shown = "measure test effect_sd subjects cohorts rate rate_low rate_high subjects_needed"
    return [
        TableSpec(
            "calibration", caption + needed, "calibration", shown, intervals=interval_methods.WILSON
        ),
        FigureSpec("calibration", caption, "calibration", "plots:calibration"),
    ]
