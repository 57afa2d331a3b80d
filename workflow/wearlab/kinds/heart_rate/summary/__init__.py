"""Tables that span studies."""

from wearlab.kinds import Kind, Settings
from wearlab.publish import interval_methods
from wearlab.publish.spec import Spec, TableSpec


def outputs(settings: Settings) -> list[Spec]:
    caption = (
        "Our mean absolute error beside the published one. Methods named replication are Temko's,"
        " as published: 60-180 bpm, and transitions counted from other subjects or, on SPC-2015,"
        " from every other recording, which may include the same subject's. All the others are"
        " ours, wfpv and wfpv_viterbi after Temko, with defaults chosen with these sets in view."
    )
    shown = "dataset method subset subjects coverage mae_bpm published_mae_bpm published_by"
    return [
        TableSpec(
            "published",
            caption,
            "published",
            shown,
            intervals=f"{interval_methods.OF_ERROR} for MAE; paired t for the difference",
        )
    ]


KIND = Kind(outputs=outputs, notice="", references="temko2017")
