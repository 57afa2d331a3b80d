"""Findings of a study that damages known beats."""

from collections.abc import Iterator

import pandas as pd

from wearlab.report.kinds import rr_cleaning
from wearlab.report.study import StudyResults, say

KEY = ["repairs"]
METHODS = rr_cleaning.METHODS


def findings(study: StudyResults) -> Iterator[str]:
    for row in study.rows("repairs", damage="all damage"):
        if pd.notna(row["rmssd_mae_ms"]):
            yield say(
                "After simulated damage, cleaning {method}: RMSSD error {rmssd_mae_ms} ms, with"
                " {clean_edited_pct}% of clean intervals edited; subjects {subjects}, stretches"
                " {stretches}, coverage {coverage}.",
                row,
            )
