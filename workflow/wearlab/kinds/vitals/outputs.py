"""The figure and table of one recording's vital signs."""

from wearlab.kinds import Settings
from wearlab.publish.spec import FigureSpec, Spec, TableSpec

NOTICE = "Limits are display settings, not alarms or medical advice."


def outputs(settings: Settings) -> list[Spec]:
    return [
        FigureSpec(
            "vital_signs",
            "The vital signs of one recording. Green bands lie within the limits; grey marks along"
            " the bottom are windows without a value. Temperature includes a bias of"
            f" {settings['temperature_bias_c']:g} °C, and skin conductance is relative to its first"
            f" {settings['baseline_s']:g} s. From PPG, SpO2 is uncalibrated and heart rate can"
            f" lock on to the step rate. {NOTICE}",
            "vitals_trends vitals_outside",
            "plots:over_time",
        ),
        TableSpec(
            "outside_limits",
            "The share of the time with a value that lies outside the limits, and the commonest"
            f" reason for having none. {NOTICE}",
            "vitals_outside",
            "vital unit windows coverage median lower_limit upper_limit outside_share reason",
        ),
    ]
