"""Evidence on the claim that video of a face gives heart rate."""

from wearlab.kinds.face.findings import error_sentence
from wearlab.publish.claims import Claims, Evidence, by_our_method, ends
from wearlab.publish.sentences import StudyResults


def claims(study: StudyResults) -> Claims:
    for row in study.rows("errors", by="all"):
        text = f"{error_sentence(study, row)} Taking the pulse by POS is our choice."
        if study.data == "simulated":
            text += " These are drawn faces, so the published error is not reproduced here."
        intervals = {"error": by_our_method(ends(row, "mae"))}
        yield Evidence("face_pulse", text, row["scored_subjects"], intervals)
