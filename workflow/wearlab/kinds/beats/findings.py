"""Findings of a beat-detection study."""

from wearlab.publish.sentences import Sentences, StudyResults, say

METHODS = {"pan_tompkins": "Pan and Tompkins, IEEE Trans. Biomed. Eng. 32(3), 1985."}


def findings(study: StudyResults) -> Sentences:
    rows = study.rows("beat_detection")
    for pooled in rows[-1:]:
        yield say(
            "Pan-Tompkins against annotated beats: sensitivity {sensitivity}, precision"
            " {precision}; beats {beats}, recordings {recordings}, coverage {coverage}.",
            pooled | {"recordings": len(rows) - 1},
        )
