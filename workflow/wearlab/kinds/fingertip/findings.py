"""Findings of a fingertip study."""

from wearlab.publish.claims import Claims, Evidence, ends, spanning
from wearlab.publish.sentences import Sentences, StudyResults, say

KEY = ["errors", "agreement"]


def findings(study: StudyResults) -> Sentences:
    yield from _heart_rate(study)
    if not study.rows("errors"):
        yield "Heart rate is unchecked: no estimate has a reference."
    for row in study.rows("interval_errors"):
        yield say(
            "Pulse intervals: median error {median_error_ms} ms, mean {mae_ms} ms; recordings"
            " {recordings}, intervals {intervals}, coverage {coverage}.",
            row,
        )
    yield from _breathing(study)


def claims(study: StudyResults) -> Claims:
    rates = study.rows("errors")
    breaths = study.rows("breathing", having="mae_per_min", method="ridge")
    parts = {"heart_rate": (rates, "mae"), "breathing": (breaths, "mae_per_min")}
    intervals = {
        part: spanning(ends(row, stem) for row in rows)
        for part, (rows, stem) in parts.items()
        if rows
    }
    if rates:  # that our estimator errs by more shows nothing of the paper's
        intervals["heart_rate"] = (0.0, intervals["heart_rate"][1])
    if sentences := [*_heart_rate(study), *_breathing(study)]:
        n = min((row["scored_subjects"] for row in rates + breaths), default=0)
        yield Evidence("phone_rates", " ".join(sentences), n, intervals, bool(intervals))


def _heart_rate(study: StudyResults) -> Sentences:
    people = "{mae_interval}; subjects {scored_subjects}" * study.knows_people
    for row in study.rows("errors"):
        yield say(
            "Heart rate on {device}, by our estimator: median error {median_error_bpm} bpm, mean"
            f" {{mae_bpm}} bpm{people}, recordings {{recordings}}, windows {{windows}}, coverage"
            " {coverage}.",
            row,
        )


def _breathing(study: StudyResults) -> Sentences:
    rows = study.rows("breathing")
    scored = [row for row in rows if row["scored_windows"]]
    for row in scored:
        yield say(
            "Breathing rate by {method} ({whose}): mean error {mae_per_min} breaths a minute"
            "{mae_per_min_interval}; subjects {scored_subjects}, windows scored {scored_windows},"
            " coverage {coverage}.",
            row | {"whose": "ours" if row["method"] == "fusion" else "as published"},
        )
    if rows and not scored:
        yield "Breathing rate is unchecked: no estimate has a reference."
