"""Findings of a study that cleans a wearable's intervals, and Kos's claim."""

from wearlab.kinds._shared.rr import DESCRIPTIONS
from wearlab.publish.claims import Claims, Evidence, ends
from wearlab.publish.sentences import Row, Sentences, StudyResults, say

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
    for before in study.rows("agreement", having="r2", method="none"):
        sensor = {"device": before["device"], "site": before["site"]}
        yield Evidence("rr_cleaning", _motion(before), before["movement_subjects"], testable=False)
        for after in study.rows("agreement", having="r2", method="kos", **sensor):
            text = _motion(after) + say(
                " The slope less half of the uncleaned one is {beyond_half}{beyond_half_interval}.",
                after,
            )
            for ours in study.rows("agreement", having="r2", method="repair", **sensor):
                text += say(" Ours, repair: R² {r2}, slope {within_slope}.", ours)
            intervals = {
                "slope_before": ends(before, "within_slope"),
                "beyond_half": ends(after, "beyond_half"),
            }
            yield Evidence("rr_cleaning", text, after["movement_subjects"], intervals)


def _motion(row: Row) -> str:
    return say(
        "{device}, cleaning {method}: R² {r2} over the {movement_windows} windows with"
        " acceleration, and a slope within people of {within_slope}{within_slope_interval} per"
        " m/s²; subjects {movement_subjects}, coverage {movement_coverage}.",
        row,
    )
