"""Findings of a screening study, and the thesis's claims about screening."""

from wearlab.publish.sentences import Claims, Row, Sentences, StudyResults, say

KEY = ["models", "table_3"]
METHODS = {
    "screening": "After Scism 2020, chapter 2. Scaling, feature selection, the decision tree and"
    " its threshold are fitted without the subject that is scored."
}
_BALANCED = "balanced accuracy {balanced_accuracy}{balanced_accuracy_interval}"
_EXTENT = "subjects {subjects}, cases {cases}, coverage {coverage}"


def findings(study: StudyResults) -> Sentences:
    for row in _tested(study):
        verdict = "{verdict} (corrected p {p_corrected})"
        yield say(f"Model {{model}}: {_BALANCED}, {verdict}; {_EXTENT}.", row)
    if confounders := study.rows("models", role="confounder"):
        row = max(confounders, key=lambda row: row["balanced_accuracy"])
        yield say(f"The strongest confounder alone, {{model}}: {_BALANCED}; {_EXTENT}.", row)


def claims(study: StudyResults) -> Claims:
    if "table_3" not in study.tables:  # another task in other people says nothing of this claim
        return
    for row in _tested(study):
        scores = (
            "{model}: accuracy {accuracy}, sensitivity {sensitivity}, specificity {specificity},"
            " AUC {auc}, {verdict}"
        )
        yield "screening", say(f"{scores}; {_EXTENT}.", row)
        if cutoffs := [each["sensitivity"] for each in study.rows("table_2")]:
            span = f"against {min(cutoffs):.3f} to {max(cutoffs):.3f}"
            yield "questionnaire", say(f"{{model}}: {{sensitivity}}, {span}; {_EXTENT}.", row)


def _tested(study: StudyResults) -> list[Row]:
    """The model that the config features, or else all: never the one that scored best."""
    rows = study.rows("models", having="verdict", role="model")
    return [row for row in rows if row["model"] == study.settings["featured_model"]] or rows
