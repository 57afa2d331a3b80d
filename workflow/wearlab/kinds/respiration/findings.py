"""Findings of a respiration study."""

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
            "{method} on {device}, {site}: mean error {mae_per_min} breaths a minute;"
            " subjects {subjects}, windows {windows}, coverage {coverage}.",
            row,
        )
    if not study.rows("errors"):
        yield "Breathing rate is unchecked: no estimate has marked breaths to be scored against."
