"""What the report says of an EDA study."""

from wearlab.kinds.eda import UNTESTED
from wearlab.kinds.eda.tables import MOVEMENT
from wearlab.publish.claims import Claims, Evidence
from wearlab.publish.sentences import Sentences, StudyResults, say

KEY = ["stress_against_rest", "alarms"]
METHODS = {
    "tvsymp": "The amplitude of EDA between 0.08 and 0.24 Hz, by variable-frequency complex"
    " demodulation (Posada-Quintero et al. 2016).",
    "change_pct": "Skin conductance against the wearer's baseline (Pham et al. 2020).",
    "movement_rms_mg": "The RMS of acceleration about its mean in each second.",
}
_NAMES = {
    "tvsymp": "Offline TVSymp",
    "tvsymp_causal": "Causal TVSymp",
    "level_us": "Skin conductance level",
    "change_pct": "Level against baseline",
    MOVEMENT: "Movement",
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
    yield from _against_movement(study)
    yield from _alarms(study)
    yield UNTESTED


def claims(study: StudyResults) -> Claims:
    n = max((row["subjects"] for row in study.rows("alarms")), default=0)
    yield Evidence("oxygen_toxicity", " ".join([UNTESTED, *_alarms(study)]), n, testable=False)


def _against_movement(study: StudyResults) -> Sentences:
    scored = [row for row in study.rows("stress_against_rest") if row["subjects"]]
    for moved in (row for row in scored if row["measure"] == MOVEMENT):
        place = moved["device"], moved["site"]
        here = [row for row in scored if (row["device"], row["site"]) == place]
        if not (others := [row for row in here if row is not moved]):
            continue
        best = max(others, key=lambda row: row["auc"])
        both = say("Movement alone ({device}, {site}) has an AUC of {auc}", moved)
        both += say(", and the best measure of EDA {auc}", best)
        if moved["auc"] >= best["auc"]:
            yield f"{both}: EDA tells stress from rest no better than movement does."
        else:
            yield f"{both}. Where movement differs between the states, EDA may be following it."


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
