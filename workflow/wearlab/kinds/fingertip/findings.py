"""Findings of a fingertip study."""

from wearlab.publish.sentences import Claims, Sentences, StudyResults, say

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
    if sentences := [*_heart_rate(study), *_breathing(study)]:
        yield "phone_rates", " ".join(sentences)


def _heart_rate(study: StudyResults) -> Sentences:
    for row in study.rows("errors"):
        yield say(
            "Heart rate on {device}: median error {median_error_bpm} bpm, mean {mae_bpm} bpm;"
            " recordings {recordings}, windows {windows}, coverage {coverage}.",
            row,
        )


def _breathing(study: StudyResults) -> Sentences:
    rows = study.rows("breathing")
    scored = [row for row in rows if row["scored_windows"]]
    for row in scored:
        yield say(
            "Breathing rate by {method}: mean error {mae_per_min} breaths a minute; windows scored"
            " {scored_windows}, coverage {coverage}.",
            row,
        )
    if rows and not scored:
        yield "Breathing rate is unchecked: no estimate has a reference."
