"""Findings of an activity-level study."""

from collections.abc import Iterator

import pandas as pd

from wearlab.kinds.activity import NOT_COMPARABLE
from wearlab.publish.sentences import StudyResults, interval, say

METHODS = {
    "svm": "After Pham et al. 2020. A linear support vector machine on the minimum and maximum of"
    " each axis of acceleration, scaled on the training windows."
}


def findings(study: StudyResults) -> Iterator[str]:
    for row in study.rows("accuracy", method="svm"):
        key = {name: row[name] for name in ("device", "site", "protocol")}
        if pd.isna(row["accuracy"]):
            yield say("Activity level ({device}, {site}; {protocol}): {reason}.", row)
            continue
        guess = study.rows("accuracy", method="majority class", **key)[0]
        yield (
            say("Activity level ({device}, {site}; {protocol}): accuracy {accuracy}", row)
            + interval(row, "accuracy")
            + say(", against {accuracy} for the majority class;", guess)
            + say(" subjects {subjects}, windows {windows}, coverage {coverage}.", row)
        )
    yield NOT_COMPARABLE


def claims(study: StudyResults) -> Iterator[tuple[str, str]]:
    yield "activity_level", " ".join(findings(study))
