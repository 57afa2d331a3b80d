"""What the report says of an EDA study."""

from wearlab.kinds.eda import UNTESTED
from wearlab.publish.claims import Claims, Evidence
from wearlab.publish.sentences import Sentences, StudyResults, say

KEY = ["stress_against_rest", "alarms"]
METHODS = {
    "tvsymp": "The amplitude of EDA between 0.08 and 0.24 Hz, by variable-frequency complex"
    " demodulation (Posada-Quintero et al. 2016).",
    "change_pct": "Skin conductance against the wearer's baseline (Pham et al. 2020).",
}
_NAMES = {
    "tvsymp": "Offline TVSymp",
    "tvsymp_causal": "Causal TVSymp",
    "level_us": "Skin conductance level",
    "change_pct": "Level against baseline",
}


def findings(study: StudyResults) -> Sentences:
    for row in study.rows("stress_against_rest"):
        name = _NAMES[row["measure"]] + say(" ({device}, {site})", row)
        if not row["subjects"]:
            yield f"{name}: no subject has enough usable signal in both stress and rest."
            continue
        higher = " was higher in stress for {higher_in_stress} of {subjects} subjects;"
        order = " Less its trend in time, {detrended_auc}; time alone gives {time_auc}."
        yield name + say(higher + " AUC {auc}{auc_interval}, coverage {coverage}." + order, row)
    yield from _alarms(study)
    yield UNTESTED


def claims(study: StudyResults) -> Claims:
    n = max((row["subjects"] for row in study.rows("alarms")), default=0)
    yield Evidence("oxygen_toxicity", " ".join([UNTESTED, *_alarms(study)]), n, testable=False)


def _alarms(study: StudyResults) -> Sentences:
    for row in study.rows("alarms"):
        if not (row["stress_trials"] and row["rest_hours"]):
            yield say("The alarm ({device}, {site}) was not scored: {reason}.", row)
            continue
        yield say(
            "The alarm ({device}, {site}) started in {detected} of {stress_trials} stress trials,"
            " with {false_alarms_per_hour} false alarms per hour of rest"
            "{false_alarms_per_hour_interval}; subjects {subjects}, coverage {coverage}.",
            row,
        )
