"""What the report says of an EDA study."""

from wearlab.kinds.eda.tables import MOVEMENT
from wearlab.publish.sentences import Findings, Row, Sentences, StudyResults

KEY = ["stress_against_rest", "alarms"]
METHODS = {
    "TVSymp": "The amplitude of EDA between 0.08 and 0.24 Hz, by variable-frequency complex"
    " demodulation (Posada-Quintero et al. 2016).",
    "Level against baseline": "Skin conductance against the wearer's baseline (Pham et al. 2020).",
    "Movement": "The RMS of acceleration about its mean in each second.",
}
_NAMES = {
    "tvsymp": "Offline TVSymp",
    "tvsymp_causal": "Causal TVSymp",
    "level_us": "Skin conductance level",
    "change_pct": "Level against baseline",
    MOVEMENT: "Movement",
}
_COLUMNS = {
    "Measure": "{name}",
    "Higher in stress": "{higher_in_stress} of {subjects:subject}",
    "AUC": "{auc}{auc_ends}",
    "AUC less its trend in time": "{detrended_auc}",
    "AUC of time alone": "{time_auc}",
    "Coverage": "{coverage}",
}


def findings(study: StudyResults) -> Findings:
    rows = [row | {"name": _NAMES[row["measure"]]} for row in study.rows("stress_against_rest")]
    for place in dict.fromkeys((row["device"], row["site"]) for row in rows):
        here = [row for row in rows if (row["device"], row["site"]) == place]
        if scored := [row for row in here if row["subjects"]]:
            yield from _best(study, scored)
            yield study.compare(scored, _COLUMNS)
        for row in here:
            if not row["subjects"]:
                none = "no subject has enough usable signal in both stress and rest."
                yield study.say("{name} on {sensor}: " + none, row)
    yield from alarm_sentences(study)


def _best(study: StudyResults, scored: list[Row]) -> Sentences:
    if not (of_eda := [row for row in scored if row["measure"] != MOVEMENT]):
        return
    best = max(of_eda, key=lambda row: row["auc"])
    yield study.say(
        "{name} was the measure of EDA that best told stress from rest on {sensor}, with an AUC of"
        " {auc}{auc_interval} in {subjects:subject} at {coverage} coverage.",
        best,
    )
    for moved in (row for row in scored if row["measure"] == MOVEMENT):
        alone = study.say("Movement alone has an AUC of {auc}", moved)
        if moved["auc"] >= best["auc"]:
            yield f"{alone}, so EDA tells stress from rest no better than movement does."
        else:
            yield f"{alone}. Where movement differs between the states, EDA may be following it."


def alarm_sentences(study: StudyResults) -> Sentences:
    for row in study.rows("alarms"):
        if not (row["stress_trials"] and row["rest_hours"]):
            yield study.say("The alarm on {sensor} was not scored: {reason}.", row)
            continue
        yield study.say(
            "The alarm on {sensor} went off in {detected} of {stress_trials:stress trial} from"
            " {subjects:subject}, at {coverage} coverage. At rest it gave {false_alarms_per_hour}"
            " false alarms an hour{false_alarms_per_hour_interval}.",
            row,
        )
