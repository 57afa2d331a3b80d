"""Findings of a throat study, and the symposium's claim about throat photographs."""

import pandas as pd

from wearlab.kinds._shared.chance import balanced_accuracy_ends
from wearlab.publish.claims import Claims, Evidence
from wearlab.publish.sentences import Row, Sentences, StudyResults
from wearlab.stats.subjects import ALPHA

PAPER = "mHealth symposium"
KEY = ["models"]
METHODS = {
    "throat": "After Chong, mHealth symposium. Colour is corrected on the whitest patch, and the"
    " throat's CIE LAB colour goes to a linear SVM fitted without the patient that is scored."
}


def findings(study: StudyResults) -> Sentences:
    yield from (row["note"] for row in study.rows("models", having="note"))
    photographs = "simulated photographs" if study.data == "simulated" else "photographs"
    pairs = zip(
        study.rows("models", role="model"), study.rows("models", role="baseline"), strict=True
    )
    for svm, majority in pairs:
        yield study.say(
            "On {photographs} of {subjects:patient}, {cases} of them cases, the throat's colour"
            " gave an accuracy of {accuracy}{accuracy_interval} at {coverage} coverage. Always"
            " guessing the larger group scores {guess}." + _against_chance(svm),
            svm | {"photographs": photographs, "guess": majority["accuracy"]},
        )


def claims(study: StudyResults) -> Claims:
    for svm in study.rows("models", role="model"):
        balanced = study.say(
            "Its balanced accuracy was {balanced_accuracy}{balanced_accuracy_interval}. The"
            " published 95.6% is not reproduced here, and this is no diagnosis.",
            svm,
        )
        intervals = {"balanced_accuracy": balanced_accuracy_ends(svm)}
        yield Evidence("throat", " ".join([*findings(study), balanced]), svm["subjects"], intervals)


def _against_chance(svm: Row) -> str:
    if pd.isna(svm["p_value"]):
        return ""
    beats = svm["p_corrected"] < ALPHA
    return f" {'The model beats chance' if beats else 'Chance could explain it'} (p {{p_value}})."
