"""Findings of a screening study, and the thesis's claims about screening."""

from wearlab.designs.classification.chance import balanced_accuracy_ends
from wearlab.kinds.screening.outputs import of_dataset
from wearlab.publish.claims import Claims, Evidence, ends, less, spanning
from wearlab.publish.sentences import Findings, Row, StudyResults
from wearlab.stats.subjects import ALPHA

PAPER = "Scism 2020"
KEY = ["models", "table_3"]
METHODS = {
    "screening": "After Scism 2020, chapter 2. Scaling, feature selection, the decision tree and"
    " its threshold are fitted without the subject that is scored."
}
_BALANCED = "a balanced accuracy of {balanced_accuracy}{balanced_accuracy_interval}"
_EXTENT = "{subjects:subject}, {cases} of them cases, at {coverage} coverage"
_OVERLAP = (
    "Labels are shuffled as the tests shuffle them, within any strata, which leaves real features"
    " with no effect to find. The cohorts overlap, so the intervals hold for these subjects."
)
_COLUMNS = {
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
    if tested := _tested(study):
        yield from (_against_chance(study, row) for row in tested)
        yield study.compare(tested, _COLUMNS)
    if confounders := study.rows("models", role="confounder"):
        strongest = max(confounders, key=lambda row: row["balanced_accuracy"])
        yield study.say(
            f"The strongest confounder, {{model}}, reaches {_BALANCED} on its own, in {_EXTENT}."
            + " {note}" * isinstance(strongest["note"], str),
            strongest,
        )
    if "drawn_tests" in study.tables:
        yield _scatter(study)
        yield from (_fired(study, labels) for labels in ("true", "shuffled"))


def claims(study: StudyResults) -> Claims:
    is_bubbles = "table_3" in study.tables
    if not is_bubbles and study.data != "real":
        return
    caveat = of_dataset(study.settings, "CAVEAT")
    for row in _tested(study):
        said = [_against_chance(study, row), "This is not the Bubbles task." * (not is_bubbles)]
        text = " ".join(filter(None, [*said, caveat, _scatter(study)]))
        intervals = {"balanced_accuracy": balanced_accuracy_ends(row)}
        tables = (study.compare([row], _COLUMNS),)
        yield Evidence("screening", text, row["subjects"], intervals, is_bubbles, tables)
        if cutoffs := study.rows("table_2"):
            theirs = [each["sensitivity"] for each in cutoffs]
            text = study.say(
                "The model “{model}” had a sensitivity of {sensitivity:.2f}{sensitivity_interval}"
                f" in {_EXTENT}. The questionnaires had {min(theirs):.2f} to {max(theirs):.2f},"
                " depending on the scale and its cut-off.",
                row,
            )
            best = [each for each in cutoffs if each["sensitivity"] == max(theirs)]
            gain = spanning(less(row, each, "sensitivity") for each in best)
            yield Evidence("questionnaire", text, row["cases"], {"over_questionnaire": gain})
    for row in study.rows("drawn_tests", labels="shuffled", test="thesis"):
        text = f"{_fired(study, 'shuffled')} {_OVERLAP}"
        people = study.rows("models")[0]["subjects"]
        yield Evidence("chance_test", text, people, {"false_positives": ends(row, "rate")})


def _scatter(study: StudyResults) -> str:
    return " ".join(
        study.say(
            "In {cohorts:cohort} of {subjects:subject} with {cases:case}, drawn from these"
            " {study_subjects}, nine in ten had an AUC of {centile_5} to {centile_95}, and the"
            " highest was {highest}.",
            row,
        )
        for row in study.rows("drawn_scores", labels="true", measure="auc")
    )


def _fired(study: StudyResults, labels: str) -> str:
    rate = "{rate:.0%} (95% interval {rate_low:.0%} to {rate_high:.0%})"
    thesis, exact = (
        study.rows("drawn_tests", labels=labels, test=test)[0] for test in ("thesis", "exact")
    )
    return study.say(
        "Of {cohorts} drawn cohorts of {subjects:subject} with {labels} labels, the thesis's test"
        f" gave p < 0.05 in {rate}, and the exact test in {study.say(rate, exact)}.",
        thesis,
    )


def _against_chance(study: StudyResults, row: Row) -> str:
    test = "That beats chance" if row["p_corrected"] < ALPHA else "Chance could explain that"
    return study.say(
        f"The model “{{model}}” told cases from controls with {_BALANCED}, in {_EXTENT}."
        f" {test} (corrected p {{p_corrected}}).",
        row,
    )


def _tested(study: StudyResults) -> list[Row]:
    """The model that the config features, or else all: never the one that scored best."""
    rows = study.rows("models", having="verdict", role="model")
    return [row for row in rows if row["model"] == study.settings["featured_model"]] or rows
