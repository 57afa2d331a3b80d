"""Findings of a study that damages known beats."""

from collections.abc import Iterator

import pandas as pd

from wearlab.kinds._shared.rr import DESCRIPTIONS
from wearlab.publish.sentences import StudyResults, say

KEY = ["repairs"]
METHODS = DESCRIPTIONS


def findings(study: StudyResults) -> Iterator[str]:
    for row in study.rows("repairs", damage="all damage"):
        if pd.notna(row["rmssd_mae_ms"]):
            yield say(
                "After simulated damage, cleaning {method}: RMSSD error {rmssd_mae_ms} ms, with"
                " {clean_edited_pct}% of clean intervals edited; subjects {subjects}, stretches"
                " {stretches}, coverage {coverage}.",
                row,
            )
