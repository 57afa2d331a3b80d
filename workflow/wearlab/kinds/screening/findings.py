"""Findings of a screening study, and the thesis's claims about screening."""

from wearlab.kinds._shared.chance import balanced_accuracy_ends
from wearlab.publish.claims import Claims, Evidence, less, spanning
from wearlab.publish.sentences import Row, Sentences, StudyResults, say

KEY = ["models", "table_3"]
METHODS = {
    "screening": "After Scism 2020, chapter 2. Scaling, feature selection, the decision tree and"
    " its threshold are fitted without the subject that is scored."
}
_BALANCED = "balanced accuracy {balanced_accuracy}{balanced_accuracy_interval}"
_EXTENT = "subjects {subjects}, cases {cases}, coverage {coverage}"


def findings(study: StudyResults) -> Sentences:
    yield from dict.fromkeys(row["note"] for row in study.rows("models", having="note"))
    for row in _tested(study):
        verdict = "{verdict} (corrected p {p_corrected})"
        yield say(f"Model {{model}}: {_BALANCED}, {verdict}; {_EXTENT}.", row)
    if confounders := study.rows("models", role="confounder"):
        row = max(confounders, key=lambda row: row["balanced_accuracy"])
        yield say(f"The strongest confounder alone, {{model}}: {_BALANCED}; {_EXTENT}.", row)


def claims(study: StudyResults) -> Claims:
    is_bubbles = "table_3" in study.tables
    if not is_bubbles and study.data != "real":
        return
    for row in _tested(study):
        text = say(
            f"{{model}}: {_BALANCED}, accuracy {{accuracy}}, sensitivity {{sensitivity}},"
            " specificity {specificity}, AUC {auc}, {verdict} (corrected p {p_corrected});"
            f" {_EXTENT}.",
            row,
        )
        text += " This is not the Bubbles task." * (not is_bubbles)
        intervals = {"balanced_accuracy": balanced_accuracy_ends(row)}
        yield Evidence("screening", text, row["subjects"], intervals, is_bubbles)
        if cutoffs := study.rows("table_2"):
            theirs = [each["sensitivity"] for each in cutoffs]
            span = f"{{sensitivity_interval}}, against {min(theirs):.3f} to {max(theirs):.3f}"
            text = say(f"{{model}}: sensitivity {{sensitivity}}{span}; {_EXTENT}.", row)
            best = [each for each in cutoffs if each["sensitivity"] == max(theirs)]
            gain = spanning(less(row, each, "sensitivity") for each in best)
            yield Evidence("questionnaire", text, row["cases"], {"over_questionnaire": gain})


def _tested(study: StudyResults) -> list[Row]:
    """The model that the config features, or else all: never the one that scored best."""
    rows = study.rows("models", having="verdict", role="model")
    return [row for row in rows if row["model"] == study.settings["featured_model"]] or rows
