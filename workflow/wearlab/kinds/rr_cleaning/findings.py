"""Findings of a study that cleans a wearable's intervals, and Kos's claim."""

from wearlab.kinds._shared.rr import DESCRIPTIONS
from wearlab.publish.sentences import Claims, Sentences, StudyResults, say

KEY = ["agreement"]
METHODS = DESCRIPTIONS


def findings(study: StudyResults) -> Sentences:
    rows = study.rows("agreement", having="concordance")
    for sensor in dict.fromkeys((row["device"], row["site"]) for row in rows):
        own = [row for row in rows if (row["device"], row["site"]) == sensor]
        scores = "; ".join(say("{method} {concordance} and {rmssd_mae_ms} ms", row) for row in own)
        extent = say(
            "Subjects {subjects}, windows {windows} ({rmssd_windows} with RMSSD), coverage"
            " {coverage}.",
            own[0],
        )
        yield f"Concordance with ECG and RMSSD error of {sensor[0]}: {scores}. {extent}"
    for row in study.rows("agreement", method="repair", note="no reference"):
        yield say(
            "{device}, {site} has no reference, so its HRV is unchecked. Repair edited"
            " {edited_pct}% of its intervals; coverage {coverage}.",
            row,
        )


def claims(study: StudyResults) -> Claims:
    for row in study.rows("agreement", having="r2"):
        if row["method"] in ("none", "kos"):
            sentence = (
                "{device}, cleaning {method}: R² {r2} over the {movement_windows} windows with"
                " acceleration; coverage {movement_coverage}."
            )
            yield "rr_cleaning", say(sentence, row)
