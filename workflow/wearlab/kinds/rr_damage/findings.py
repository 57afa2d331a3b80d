"""Findings of a study that damages known beats."""

from wearlab.designs.agreement.rr_methods import CLEANINGS, DESCRIPTIONS
from wearlab.publish.claims import Claims, Evidence
from wearlab.publish.sentences import Findings, Row, StudyResults

PAPER = "Kos 2017"
KEY = ["repairs"]
METHODS = DESCRIPTIONS
_COLUMNS = {
    "Cleaning": "{way}",
    "RMSSD error (ms)": "{rmssd_mae_ms}",
    "Clean intervals edited": "{clean_edited_pct:.1f}%",
    "Coverage": "{coverage}",
}


def findings(study: StudyResults) -> Findings:
    if rows := _cleanings(study):
        yield _sentence(study, rows)
        yield study.compare(rows, _COLUMNS)


def claims(study: StudyResults) -> Claims:
    if rows := _cleanings(study):
        text = f"{_sentence(study, rows)} Simulated damage is not a wrist's motion."
        tables = (study.compare(rows, _COLUMNS),)
        yield Evidence("rr_cleaning", text, rows[0]["subjects"], testable=False, tables=tables)


def _cleanings(study: StudyResults) -> list[Row]:
    return [
        row | {"way": way}
        for method, way in CLEANINGS.items()
        for row in study.rows("repairs", "rmssd_mae_ms", method=method, damage="all damage")
    ]


def _sentence(study: StudyResults, rows: list[Row]) -> str:
    return study.say(
        "We added simulated damage to {stretches:stretch} of beats from {subjects:subject}. {way}"
        " left RMSSD closest to the truth: off by {rmssd_mae_ms} ms on average, at {coverage}"
        " coverage.",
        min(rows, key=lambda row: row["rmssd_mae_ms"]),
    )
