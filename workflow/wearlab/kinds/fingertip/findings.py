"""Findings of a fingertip study."""

from wearlab.publish.claims import Claims, Evidence, ends, spanning
from wearlab.publish.sentences import Sentences, StudyResults

PAPER = "mHealth symposium"
KEY = ["errors", "agreement"]
_STAND_IN = "The estimator is ours, so a larger error would not contradict the paper."
_UNCHECKED = "{} is unchecked, as no estimate has a reference."


def findings(study: StudyResults) -> Sentences:
    yield from list(_heart_rate(study)) or [_UNCHECKED.format("Heart rate")]
    for row in study.rows("interval_errors"):
        yield study.say(
            "The time between pulses was off by {mae_ms} ms on average, and by under"
            " {median_error_ms} ms for half of them, over {intervals:interval} from"
            " {recordings:recording} at {coverage} coverage.",
            row,
        )
    if study.rows("breathing"):
        yield from list(_breathing(study)) or [_UNCHECKED.format("Breathing rate")]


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
    if sentences := [*_heart_rate(study), *[_STAND_IN] * bool(rates), *_breathing(study)]:
        n = min((row["scored_subjects"] for row in rates + breaths), default=0)
        yield Evidence("phone_rates", " ".join(sentences), n, intervals, bool(intervals))


def _heart_rate(study: StudyResults) -> Sentences:
    interval, people = "{mae_interval}", " of {scored_subjects:subject}"
    for row in study.rows("errors"):
        yield study.say(
            "Heart rate from {sensor} was off by {mae_bpm} bpm on average"
            + interval * study.knows_people
            + ", with a median of {median_error_bpm}. That is over {windows:window} in"
            " {recordings:recording}" + people * study.knows_people + ", at {coverage} coverage.",
            row,
        )


def _breathing(study: StudyResults) -> Sentences:
    for row in study.rows("breathing"):
        if row["scored_windows"]:
            yield study.say(
                "Breathing rate by {way} was off by {mae_per_min} breaths a minute on average"
                "{mae_per_min_interval}, over {scored_windows:window} from"
                " {scored_subjects:subject} at {coverage} coverage.",
                row | {"way": "our fusion" if row["method"] == "fusion" else "the paper's ridge"},
            )
