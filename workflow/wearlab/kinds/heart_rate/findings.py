"""Findings of a heart-rate study, and the thesis's claims about heart rate."""

from wearlab.kinds.heart_rate.claims import EXTENT, claims
from wearlab.publish.sentences import Row, Sentences, StudyResults, say

__all__ = ["claims", "findings"]
KEY = ["error_by_method", "scores", "figure_12"]


def findings(study: StudyResults) -> Sentences:
    scored = sorted(study.rows("scores", having="mae_bpm"), key=lambda row: row["mae_bpm"])
    ours = [row for row in scored if row["method"] in study.methods]
    # For each sensor, since one may have had easier recordings than another.
    best = {(row["device"], row["site"]): row for row in reversed(ours)}
    for sensor in sorted(best):
        yield f"Lowest mean absolute error (MAE) among the PPG methods run: {_error(best[sensor])}."
    if ours and study.in_view:
        yield "Our defaults were chosen with this set in view, so it is not a held-out test."
    for row in scored:
        if row["method"] == "reported":
            yield f"The device's own rate: {_error(row)}."
    if any(row["method"] == "reported" for row in scored):
        yield (
            "Here a device keeps its last reading through a dropout. To judge the device itself,"
            " run a study of the kind validation."
        )
    if not scored:
        yield "No recording was scored."


def _error(row: Row) -> str:
    who = "{device} ({site})" if row["method"] == "reported" else "{method} on {device} ({site})"
    return say(f"{who}, MAE {{mae_bpm}} bpm{{mae_interval}}; {EXTENT}", row)
