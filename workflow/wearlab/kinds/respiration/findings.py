"""Findings of a respiration study."""

from wearlab.publish.sentences import Findings, StudyResults

KEY = ["errors", "agreement"]
METHODS = {
    "fusion": "The rhythm that the pulse's size, shape, baseline and rate share, breath by breath.",
    "ridge": "After Reyes (mHealth symposium): the ridge of the pulse rate's spectrogram.",
    "eemd_pca": "After Motin 2018: the first principal component of the modes under 0.75 Hz.",
}
ERROR = (
    "off by {mae_per_min} breaths a minute on average{mae_per_min_interval}, over"
    " {windows:window} from {subjects:subject} at {coverage} coverage."
)
COLUMNS = {
    "Method": "{method}",
    "Mean error (breaths a minute)": "{mae_per_min}{mae_per_min_ends}",
    "Subjects": "{subjects}",
    "Windows": "{windows}",
    "Coverage": "{coverage}",
}


def findings(study: StudyResults) -> Findings:
    rows = sorted(study.rows("errors", having="mae_per_min"), key=lambda row: row["mae_per_min"])
    for device, site in sorted({(row["device"], row["site"]) for row in rows}):
        here = [row for row in rows if (row["device"], row["site"]) == (device, site)]
        best = "On {sensor}, the breathing rate by {method} came closest. It was "
        yield study.say(best + ERROR, here[0])
        yield study.compare(here, COLUMNS)
    if not rows:
        yield "Breathing rate is unchecked, as no estimate has marked breaths to be scored against."
