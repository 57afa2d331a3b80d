"""Findings of an activity-level study."""

import pandas as pd

from wearlab.kinds.activity import NOT_COMPARABLE
from wearlab.publish.claims import Claims, Evidence, less, spanning
from wearlab.publish.sentences import Sentences, StudyResults, say

METHODS = {
    "svm": "After Pham et al. 2020. A linear support vector machine on the minimum and maximum of"
    " each axis of acceleration, scaled on the training windows."
}


def findings(study: StudyResults) -> Sentences:
    for row in study.rows("accuracy", method="svm"):
        key = {name: row[name] for name in ("device", "site", "protocol")}
        if pd.isna(row["accuracy"]):
            yield say("Activity level ({device}, {site}; {protocol}): {reason}.", row)
            continue
        guess = study.rows("accuracy", method="majority class", **key)[0]
        yield say(
            "Activity level ({device}, {site}; {protocol}): accuracy {accuracy}{accuracy_interval},"
            " against {guess} for the majority class; subjects {subjects}, windows {windows},"
            " coverage {coverage}.",
            row | {"guess": say("{accuracy}", guess)},
        )
    yield NOT_COMPARABLE


def claims(study: StudyResults) -> Claims:
    svm, guess = (
        study.rows("accuracy", method=method, protocol="subjects held out")
        for method in ("svm", "majority class")
    )
    gain = spanning(less(row, other, "accuracy") for row, other in zip(svm, guess, strict=True))
    # With one subject nobody can be held out, and only the paper's split counts any.
    n = max((row["subjects"] for row in study.rows("accuracy")), default=0)
    yield Evidence("activity_level", " ".join(findings(study)), n, {"over_majority": gain})
