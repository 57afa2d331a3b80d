"""What a face study found."""

from wearlab.publish.claims import Claims, Evidence, ends
from wearlab.publish.sentences import Row, Sentences, StudyResults, say

KEY = ["errors", "clip_errors"]


def findings(study: StudyResults) -> Sentences:
    yield from (evidence.measured for evidence in claims(study))
    for row in study.rows("errors", by="skin tone"):
        if row["group"] != "not stated":
            yield say("Skin tone {group}: ", row) + _scores(row)


def claims(study: StudyResults) -> Claims:
    for row in study.rows("errors", by="all"):
        text = f"Heart rate from the face, with our choice of POS for the pulse: {_scores(row)}"
        if study.data == "simulated":
            text += " These are drawn faces, so the published error is not reproduced here."
        yield Evidence("face_pulse", text, row["scored_subjects"], {"error": ends(row, "mae")})


def _scores(row: Row) -> str:
    error = "MAE {mae_bpm} bpm{mae_interval}" if row["n"] else "no rate"
    return say(error + "; subjects {subjects}, windows with a rate {n}, coverage {coverage}.", row)
