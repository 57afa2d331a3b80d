"""Findings of a study that shows one recording's vital signs."""

import pandas as pd

from wearlab.kinds.vitals import NOTICE
from wearlab.publish.sentences import Sentences, StudyResults, say

METHODS = {
    "vitals": "After Pham et al. 2020: the spectral peak of PPG over 40 s, the ratio of red to"
    " infrared over 10 s, temperature plus a bias, the RMS of acceleration, and skin conductance"
    " over the wearer's baseline. None is scored against a reference here."
}


def findings(study: StudyResults) -> Sentences:
    for row in study.rows("outside_limits"):
        start = f"Subject {{subject}}, {row['vital'].replace('_', ' ').replace('spo2', 'SpO2')}:"
        if not row["windows"]:
            yield say(f"{start} no value ({{reason}}).", row)
            continue
        share = ", share of time outside the limits {outside_share}"
        share *= pd.notna(row["outside_share"])
        extent = "windows {windows}, coverage {coverage}"
        yield say(f"{start} median {{median}} {{unit}}{share}; {extent}.", row)
    yield NOTICE
