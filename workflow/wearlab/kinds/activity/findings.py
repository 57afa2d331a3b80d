"""Findings of an activity-level study."""

import pandas as pd

from wearlab.kinds.activity.outputs import NOT_COMPARABLE
from wearlab.publish.claims import Claims, Evidence, less, spanning
from wearlab.publish.sentences import Comparison, Findings, Row, Sentences, StudyResults

PAPER = "Pham 2020"
METHODS = {
    "svm": "After Pham et al. 2020. A linear support vector machine on the minimum and maximum of"
    " each axis of acceleration, scaled on the training windows."
}
_HELD_OUT = "subjects held out"
_COLUMNS = {
    "Sensor": "{device}, {site}",
    "Tested with": "{protocol}",
    "Accuracy": "{accuracy}{accuracy_ends}",
    "Guessing the commonest level": "{guess}",
    "Subjects": "{subjects}",
    "Windows": "{windows}",
    "Coverage": "{coverage}",
}


def findings(study: StudyResults) -> Findings:
    yield from _sentences(study)
    yield from _tables(study)


def claims(study: StudyResults) -> Claims:
    svm, guess = (
        study.rows("accuracy", method=method, protocol=_HELD_OUT)
        for method in ("svm", "majority class")
    )
    gain = spanning(less(row, other, "accuracy") for row, other in zip(svm, guess, strict=True))
    # With one subject nobody can be held out, and only the paper's split counts any.
    n = max((row["subjects"] for row in study.rows("accuracy")), default=0)
    overlap = ["The two intervals overlap."] if gain[0] <= 0 <= gain[1] else []
    text = " ".join([*_sentences(study), *overlap, NOT_COMPARABLE])
    yield Evidence("activity_level", text, n, {"over_majority": gain}, tables=_tables(study))


def _sentences(study: StudyResults) -> Sentences:
    for row in _beside_guessing(study):
        if pd.isna(row["accuracy"]):
            yield study.say("{sensor} has no score for “{protocol}”: {reason}.", row)
        elif row["protocol"] == _HELD_OUT:
            yield study.say(
                "On people it had not seen, the classifier told the level of activity from"
                " {sensor} with an accuracy of {accuracy}{accuracy_interval}, over"
                " {windows:window} from {subjects:subject} at {coverage} coverage. Always guessing"
                " the commonest level scores {guess}.",
                row,
            )


def _tables(study: StudyResults) -> tuple[Comparison, ...]:
    rows = [row for row in _beside_guessing(study) if pd.notna(row["accuracy"])]
    return (study.compare(rows, _COLUMNS),) if rows else ()


def _beside_guessing(study: StudyResults) -> list[Row]:
    rows = study.rows("accuracy", method="svm")
    for row in rows:
        key = {name: row[name] for name in ("device", "site", "protocol")}
        for guess in study.rows("accuracy", method="majority class", **key):
            row["guess"] = study.say("{accuracy}{accuracy_ends}", guess)
    return rows
