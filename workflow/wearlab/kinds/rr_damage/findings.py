"""Findings of a study that damages known beats."""

from wearlab.kinds._shared.rr import DESCRIPTIONS
from wearlab.publish.claims import Claims, Evidence
from wearlab.publish.sentences import Sentences, StudyResults, say

KEY = ["repairs"]
METHODS = DESCRIPTIONS


def findings(study: StudyResults) -> Sentences:
    for row in study.rows("repairs", having="rmssd_mae_ms", damage="all damage"):
        yield say(
            "After simulated damage, cleaning {method}: RMSSD error {rmssd_mae_ms} ms, with"
            " {clean_edited_pct}% of clean intervals edited; subjects {subjects}, stretches"
            " {stretches}, coverage {coverage}.",
            row,
        )


def claims(study: StudyResults) -> Claims:
    if rows := study.rows("repairs", having="rmssd_mae_ms", damage="all damage"):
        whose = "Repair is ours and kos is the paper's. Simulated damage is not a wrist's motion."
        text = " ".join([*findings(study), whose])
        yield Evidence("rr_cleaning", text, rows[0]["subjects"], testable=False)
