"""Findings of a study that shows one recording's vital signs."""

from wearlab.publish.sentences import Findings, StudyResults

METHODS = {
    "vitals": "After Pham et al. 2020: the spectral peak of PPG over 40 s, the ratio of red to"
    " infrared over 10 s, temperature plus a bias, the RMS of acceleration, and skin conductance"
    " over the wearer's baseline. None is scored against a reference here."
}
_NONE_OUTSIDE = "no vital sign went outside the limits"
_COLUMNS = {
    "Vital sign": "{name}",
    "Median": "{median} {unit}",
    "Time outside the limits": "{outside_share}",
    "Windows": "{windows}",
    "Coverage": "{coverage}",
}


def findings(study: StudyResults) -> Findings:
    rows = [
        row | {"name": row["vital"].replace("_", " ").replace("spo2", "SpO2")}
        for row in study.rows("outside_limits")
    ]
    for subject, session in dict.fromkeys((row["subject"], row["session"]) for row in rows):
        own = [row for row in rows if (row["subject"], row["session"]) == (subject, session)]
        if measured := [row for row in own if row["windows"]]:
            outside = ", ".join(row["name"] for row in measured if row["outside_share"] > 0)
            found = f"these went outside the limits: {outside}" if outside else _NONE_OUTSIDE
            yield f"In session {session} of subject {subject}, {found}."
            yield study.compare(measured, _COLUMNS)
        for row in own:
            if not row["windows"]:
                yield study.say("Subject {subject} has no {name}: {reason}.", row)
