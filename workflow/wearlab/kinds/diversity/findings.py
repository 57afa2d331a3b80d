"""Findings of a diversity study, and Tabei's claim."""

from wearlab.publish.claims import Claims, Evidence, ends
from wearlab.publish.sentences import Sentences, StudyResults, say

KEY = ["usable_share"]
METHODS = {
    "diversity": "After Tabei: each segment takes the cleaner of a fingertip's colour and its"
    " movement. Our quality index is the signal's correlation with itself one beat later.",
}
_NAMES = {"colour": "Colour", "movement": "Movement", "both": "The better of both"}


def findings(study: StudyResults) -> Sentences:
    for row in study.rows("usable_share"):
        share = " is usable in {usable_segments} of {segments} segments ({usable_pct}%)"
        error = ", with MAE {mae_answered_bpm} bpm in those" * bool(row["scored_segments"])
        yield _NAMES[row["signal"]] + say(share + error + "; subjects {subjects}.", row)


def claims(study: StudyResults) -> Claims:
    if alone := [row for row in study.rows("usable_share") if row["signal"] != "both"]:
        gains = " and ".join(say("{gain_pct} points{gain_interval} to {signal}", r) for r in alone)
        text = " ".join([*findings(study), f"The switch adds {gains}, by our quality index."])
        intervals = {f"over_{row['signal']}": ends(row, "gain") for row in alone}
        yield Evidence("diversity", text, alone[0]["subjects"], intervals)
