"""Findings of a screening study."""

from wearlab.kinds.screening.outputs import of_dataset
from wearlab.publish.sentences import Findings, Row, StudyResults
from wearlab.stats.subjects import ALPHA

KEY = ["models", "table_3"]
METHODS = {
    "screening": "After Scism 2020, chapter 2. Scaling, feature selection, the decision tree and"
    " its threshold are fitted without the subject that is scored."
}
_BALANCED = "a balanced accuracy of {balanced_accuracy}{balanced_accuracy_interval}"
EXTENT = "{subjects:subject}, {cases} of them cases, at {coverage} coverage"
COLUMNS = {
    "Model": "{model}",
    "Accuracy": "{accuracy}{accuracy_ends}",
    "Sensitivity": "{sensitivity:.2f}{sensitivity_ends}",
    "Specificity": "{specificity:.2f}{specificity_ends}",
    "AUC": "{auc}{auc_ends}",
}


def findings(study: StudyResults) -> Findings:
    noted = study.rows("models", having="note", role="model")
    yield from dict.fromkeys(row["note"] for row in noted)
    yield from filter(None, [of_dataset(study.settings, "CAVEAT")])
    if tested := tested_models(study):
        yield from (against_chance(study, row) for row in tested)
        yield study.compare(tested, COLUMNS)
    if confounders := study.rows("models", role="confounder"):
        strongest = max(confounders, key=lambda row: row["balanced_accuracy"])
        text = f"The strongest confounder, {{model}}, reaches {_BALANCED} on its own, in {EXTENT}."
        if isinstance(strongest["note"], str):
            text += " {note}"
        yield study.say(text, strongest)
    if "drawn_tests" in study.tables:
        yield scatter_sentence(study)
        yield from (firing_sentence(study, labels) for labels in ("true", "shuffled"))


def scatter_sentence(study: StudyResults) -> str:
    return " ".join(
        study.say(
            "In {cohorts:cohort} of {subjects:subject} with {cases:case}, drawn from these"
            " {study_subjects}, nine in ten had an AUC of {centile_5} to {centile_95}, and the"
            " highest was {highest}.",
            row,
        )
        for row in study.rows("drawn_scores", labels="true", measure="auc")
    )


def firing_sentence(study: StudyResults, labels: str) -> str:
    rate = "{rate:.0%} (95% interval {rate_low:.0%} to {rate_high:.0%})"
    thesis, exact = (
        study.rows("drawn_tests", labels=labels, test=test)[0] for test in ("thesis", "exact")
    )
    return study.say(
        "Of {cohorts} drawn cohorts of {subjects:subject} with {labels} labels, the thesis's test"
        f" gave p < 0.05 in {rate}, and the exact test in {study.say(rate, exact)}.",
        thesis,
    )


def against_chance(study: StudyResults, row: Row) -> str:
    test = "That beats chance" if row["p_corrected"] < ALPHA else "Chance could explain that"
    return study.say(
        f"The model “{{model}}” told cases from controls with {_BALANCED}, in {EXTENT}."
        f" {test} (corrected p {{p_corrected}}).",
        row,
    )


def tested_models(study: StudyResults) -> list[Row]:
    """The model that the config features, or else all: never the one that scored best."""
    rows = study.rows("models", having="verdict", role="model")
    return [row for row in rows if row["model"] == study.settings["featured_model"]] or rows
