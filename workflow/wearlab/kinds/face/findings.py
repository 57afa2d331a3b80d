"""What a face study found."""

from wearlab.publish.sentences import Findings, Row, StudyResults

KEY = ["errors", "clip_errors"]
_BY_TONE = {
    "Skin tone": "{group}",
    "Mean error (bpm)": "{mae_bpm}{mae_ends}",
    "Subjects": "{subjects}",
    "Windows with a rate": "{n}",
    "Coverage": "{coverage}",
}


def findings(study: StudyResults) -> Findings:
    yield from (error_sentence(study, row) for row in study.rows("errors", by="all"))
    tones = [row for row in study.rows("errors", by="skin tone") if row["group"] != "not stated"]
    if tones:
        yield study.compare(tones, _BY_TONE)


def error_sentence(study: StudyResults, row: Row) -> str:
    if not row["n"]:
        return study.say("No window from the {subjects:subject} gave a heart rate.", row)
    return study.say(
        "Heart rate from the face was off by {mae_bpm} bpm on average{mae_interval}. There was a"
        " rate in {n:window} from {subjects:subject}, which is {coverage} coverage.",
        row,
    )
