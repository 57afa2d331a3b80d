"""Findings of a throat study, and the symposium's claim about throat photographs."""

import pandas as pd

from wearlab.kinds._shared.chance import balanced_accuracy_ends
from wearlab.publish.claims import Claims, Evidence
from wearlab.publish.sentences import Sentences, StudyResults, say

KEY = ["models"]
METHODS = {
    "throat": "After Chong, mHealth symposium. Colour is corrected on the whitest patch, and the"
    " throat's CIE LAB colour goes to a linear SVM fitted without the patient that is scored."
}


def findings(study: StudyResults) -> Sentences:
    yield from (row["note"] for row in study.rows("models", having="note"))
    photographs = "simulated" if study.data == "simulated" else "this study's"
    pairs = zip(
        study.rows("models", role="model"), study.rows("models", role="baseline"), strict=True
    )
    for svm, majority in pairs:
        test = "; {verdict} (p {p_value})" if pd.notna(svm["p_value"]) else ""
        yield (
            say(f"On {photographs} photographs: accuracy {{accuracy}}{{accuracy_interval}}", svm)
            + say(", against {accuracy} for the majority class", majority)
            + say(f"{test}; patients {{subjects}}, cases {{cases}}, coverage {{coverage}}.", svm)
            + " The published 95.6% is not reproduced here, and this is no diagnosis."
        )


def claims(study: StudyResults) -> Claims:
    for svm in study.rows("models", role="model"):
        text = say("Balanced accuracy {balanced_accuracy}{balanced_accuracy_interval}.", svm)
        intervals = {"balanced_accuracy": balanced_accuracy_ends(svm)}
        yield Evidence("throat", " ".join([text, *findings(study)]), svm["subjects"], intervals)
