"""Evidence on the thesis's claims about screening, and on its test against chance."""

from wearlab.designs.classification.chance import balanced_accuracy_ends
from wearlab.kinds.screening.findings import (
    COLUMNS,
    EXTENT,
    against_chance,
    firing_sentence,
    scatter_sentence,
    tested_models,
)
from wearlab.kinds.screening.outputs import of_dataset
from wearlab.publish.claims import Claims, Evidence, ends, less, spanning
from wearlab.publish.sentences import StudyResults

_OVERLAP = (
    "Labels are shuffled as the tests shuffle them, within any strata, which leaves real features"
    " with no effect to find. The cohorts overlap, so the intervals hold for these subjects."
)


def claims(study: StudyResults) -> Claims:
    is_bubbles = "table_3" in study.tables
    if not is_bubbles and study.data != "real":
        return
    caveat = of_dataset(study.settings, "CAVEAT")
    for row in tested_models(study):
        text = " ".join(filter(None, [against_chance(study, row), caveat, scatter_sentence(study)]))
        intervals = {"balanced_accuracy": balanced_accuracy_ends(row)}
        tables = (study.compare([row], COLUMNS),)
        yield Evidence(
            "screening", text, row["subjects"], intervals, tables=tables, stands_in=not is_bubbles
        )
        if cutoffs := study.rows("table_2"):
            theirs = [each["sensitivity"] for each in cutoffs]
            text = study.say(
                "The model “{model}” had a sensitivity of {sensitivity:.2f}{sensitivity_interval}"
                f" in {EXTENT}. The questionnaires had {min(theirs):.2f} to {max(theirs):.2f},"
                " depending on the scale and its cut-off.",
                row,
            )
            best = [each for each in cutoffs if each["sensitivity"] == max(theirs)]
            gain = spanning(less(row, each, "sensitivity") for each in best)
            yield Evidence("questionnaire", text, row["cases"], {"over_questionnaire": gain})
    for row in study.rows("drawn_tests", labels="shuffled", test="thesis"):
        text = f"{firing_sentence(study, 'shuffled')} {_OVERLAP}"
        people = study.rows("models")[0]["subjects"]
        yield Evidence("chance_test", text, people, {"false_positives": ends(row, "rate")})
