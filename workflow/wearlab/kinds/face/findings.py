"""What a face study found."""

from wearlab.publish.sentences import Claims, Row, Sentences, StudyResults, say

KEY = ["errors", "clip_errors"]


def findings(study: StudyResults) -> Sentences:
    yield from (sentence for _, sentence in claims(study))
    for row in study.rows("errors", by="skin tone"):
        if row["group"] != "not stated":
            yield say("Skin tone {group}: ", row) + _scores(row)


def claims(study: StudyResults) -> Claims:
    for row in study.rows("errors", by="all"):
        text = f"Heart rate from the face: {_scores(row)}"
        if study.data == "simulated":
            text += " These are drawn faces, so the published error is not reproduced here."
        yield "face_pulse", text


def _scores(row: Row) -> str:
    error = "MAE {mae_bpm} bpm" if row["n"] else "no rate"
    return say(error + " (subjects {subjects}, n {n}, coverage {coverage}).", row)
