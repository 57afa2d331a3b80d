"""Findings of an activity-level study."""

import pandas as pd

from wearlab.publish.sentences import Comparison, Findings, Row, Sentences, StudyResults

METHODS = {
    "svm": "After Pham et al. 2020. A linear support vector machine on the minimum and maximum of"
    " each axis of acceleration, scaled on the training windows."
}
HELD_OUT = "subjects held out"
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
    yield from accuracy_sentences(study)
    yield from accuracy_tables(study)


def accuracy_sentences(study: StudyResults) -> Sentences:
    for row in _beside_guessing(study):
        if pd.isna(row["accuracy"]):
            yield study.say("{sensor} has no score for “{protocol}”: {reason}.", row)
        elif row["protocol"] == HELD_OUT:
            yield study.say(
                "On people it had not seen, the classifier told the level of activity from"
                " {sensor} with an accuracy of {accuracy}{accuracy_interval}, over"
                " {windows:window} from {subjects:subject} at {coverage} coverage. Always guessing"
                " the commonest level scores {guess}.",
                row,
            )


def accuracy_tables(study: StudyResults) -> tuple[Comparison, ...]:
    rows = [row for row in _beside_guessing(study) if pd.notna(row["accuracy"])]
    return (study.compare(rows, _COLUMNS),) if rows else ()


def _beside_guessing(study: StudyResults) -> list[Row]:
    rows = study.rows("accuracy", method="svm")
    for row in rows:
        key = {name: row[name] for name in ("device", "site", "protocol")}
        for guess in study.rows("accuracy", method="majority class", **key):
            row["guess"] = study.say("{accuracy}{accuracy_ends}", guess)
    return rows
