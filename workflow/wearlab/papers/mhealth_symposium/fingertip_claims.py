"""Evidence on the claim that a phone's camera gives heart and breathing rates."""

from wearlab.kinds.fingertip.findings import breathing_sentences, heart_rate_sentences
from wearlab.publish.claims import Claims, Evidence, by_our_method, ends, spanning
from wearlab.publish.sentences import StudyResults

_OURS = "The estimator is ours, so a larger error would not contradict the paper."


def claims(study: StudyResults) -> Claims:
    rates = study.rows("errors")
    breaths = study.rows("breathing", having="mae_per_min", method="ridge")
    parts = {"heart_rate": (rates, "mae"), "breathing": (breaths, "mae_per_min")}
    intervals = {
        part: spanning(ends(row, stem) for row in rows)
        for part, (rows, stem) in parts.items()
        if rows
    }
    sentences = list(heart_rate_sentences(study))
    if rates:
        intervals["heart_rate"] = by_our_method(intervals["heart_rate"])
        sentences.append(_OURS)
    sentences += breathing_sentences(study)
    if sentences:
        n = min((row["scored_subjects"] for row in rates + breaths), default=0)
        yield Evidence("phone_rates", " ".join(sentences), n, intervals, bool(intervals))
