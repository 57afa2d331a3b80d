"""Evidence on the claims about the armband's heart rate, SpO2 and temperature."""

from wearlab.kinds.armband.findings import (
    calibration_tables,
    error_sentence,
    left_out_scores,
    papers_model,
    series_of,
)
from wearlab.papers.pham2020.published import is_arm
from wearlab.publish.claims import Claims, Evidence, ends, less
from wearlab.publish.sentences import StudyResults

_CLAIMS = {"bpm": "armband_heart_rate", "%": "spo2", "°C": "temperature"}


def claims(study: StudyResults) -> Claims:
    for raw in study.rows("errors", model="none"):
        key, model, left_out = _CLAIMS[raw["unit"]], papers_model(raw), left_out_scores(study, raw)
        text = error_sentence(study, raw)
        if left_out["linear"]["n"]:
            [fitted] = study.rows("errors", model=model, scored_on="fitted data", **series_of(raw))
            paper = " Scored as in the paper, on the data it was fitted to, it is off by {mae}"
            text += study.say(paper + " with an R² of {r2}.", fitted)
        intervals = {
            "error": ends(left_out[model], "mae"),
            "less_guessing": less(left_out[model], left_out["mean"], "mae"),
        }
        yield Evidence(
            key,
            text,
            raw["subjects"],
            intervals,
            tables=calibration_tables(study, raw),
            stands_in=not is_arm(raw["site"]),
        )
