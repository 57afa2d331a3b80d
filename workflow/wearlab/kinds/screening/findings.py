"""Findings of a screening study, and the thesis's claims about screening."""

from collections.abc import Iterator

import pandas as pd

from wearlab.publish.sentences import Row, StudyResults, interval, say

KEY = ["models", "table_3"]
METHODS = {
    "screening": "After Scism 2020, chapter 2. Scaling, feature selection, the decision tree and"
    " its threshold are fitted without the subject that is scored."
}
_EXTENT = "subjects {subjects}, cases {cases}, coverage {coverage}"


def findings(study: StudyResults) -> Iterator[str]:
    for row in _tested(study):
        yield say(
            f"Model {{model}}: {_balanced(row)}, {{verdict}} (corrected p {{p_corrected}});"
            f" {_EXTENT}.",
            row,
        )
    if confounders := study.rows("models", role="confounder"):
        row = max(confounders, key=lambda row: row["balanced_accuracy"])
        yield say(f"The strongest confounder alone, {{model}}: {_balanced(row)}; {_EXTENT}.", row)


def claims(study: StudyResults) -> Iterator[tuple[str, str]]:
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
    rows = [row for row in study.rows("models", role="model") if pd.notna(row["verdict"])]
    return [row for row in rows if row["model"] == study.settings["featured_model"]] or rows


def _balanced(row: Row) -> str:
    return say("balanced accuracy {balanced_accuracy}", row) + interval(row, "balanced_accuracy")
