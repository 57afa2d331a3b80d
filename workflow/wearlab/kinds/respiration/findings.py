"""Findings of a respiration study."""

from wearlab.publish.claims import Claims, Evidence, ends
from wearlab.publish.sentences import Sentences, StudyResults, say

KEY = ["errors", "agreement"]
METHODS = {
    "fusion": "The whitened spectra of the pulse's amplitude, baseline and rate, tracked in time.",
    "ridge": "After Reyes (mHealth symposium): the ridge of the pulse rate's spectrogram.",
    "eemd_pca": "After Motin 2018: the first principal component of the modes under 0.75 Hz.",
}


def findings(study: StudyResults) -> Sentences:
    for row in study.rows("errors"):
        yield say(
            "{method} on {device}, {site}: mean error {mae_per_min} breaths a minute"
            "{mae_per_min_interval}; subjects {subjects}, windows {windows}, coverage {coverage}.",
            row,
        )
    if not study.rows("errors"):
        yield "Breathing rate is unchecked: no estimate has marked breaths to be scored against."


def claims(study: StudyResults) -> Claims:
    error = "{mae_per_min} breaths a minute{mae_per_min_interval}"
    extent = "subjects {subjects}, windows {windows}, coverage {coverage}"
    for row in study.rows("errors", method="ridge"):
        sensor = {"device": row["device"], "site": row["site"]}
        text = say(f"The paper's ridge errs by {error}; {extent}.", row)
        for ours in study.rows("errors", method="fusion", **sensor):
            text += say(f" Ours, fusion, errs by {error}; coverage {{coverage}}.", ours)
        if "phone" not in str(row["device"]).casefold():
            text += say(" This is {site} PPG from {device}, not a phone's camera.", row)
        intervals = {"breathing": ends(row, "mae_per_min")}
        on_finger = "finger" in str(row["site"]).casefold()
        yield Evidence("phone_rates", text, row["subjects"], intervals, on_finger)
