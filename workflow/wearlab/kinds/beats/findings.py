"""Findings of a beat-detection study."""

from wearlab.publish.sentences import Sentences, StudyResults

METHODS = {"pan_tompkins": "Pan and Tompkins, IEEE Trans. Biomed. Eng. 32(3), 1985."}


def findings(study: StudyResults) -> Sentences:
    rows = study.rows("beat_detection")
    for pooled in rows[-1:]:
        yield study.say(
            "Pan-Tompkins found {sensitivity:.1%} of the {beats:annotated beat} in"
            " {recordings:recording}, and {precision:.1%} of the beats that it marked were real."
            " Coverage was {coverage}.",
            pooled | {"recordings": len(rows) - 1},
        )
