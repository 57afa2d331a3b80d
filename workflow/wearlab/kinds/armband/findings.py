"""What an armband study found."""

from wearlab.publish.claims import Claims, Evidence, ends, less
from wearlab.publish.sentences import Sentences, StudyResults, say

KEY = ["errors", "calibration", "agreement"]
_CLAIMS = {"bpm": "armband_heart_rate", "%": "spo2", "°C": "temperature"}


def findings(study: StudyResults) -> Sentences:
    return (evidence.measured for evidence in claims(study))


def claims(study: StudyResults) -> Claims:
    for raw in study.rows("errors", model="none"):
        series = {key: raw[key] for key in ("device", "site", "channel")}
        text = say("{device}, {site}, {channel}: ", raw)
        rows = study.rows("errors", **series)
        left_out = {row["model"]: row for row in rows if row["scored_on"].endswith("left out")}
        fitted = {row["model"]: row for row in rows if row["scored_on"] == "fitted data"}
        papers = fitted["linear" if raw["unit"] == "bpm" else "bias"]
        if not left_out["linear"]["n"]:
            text += say(
                "too few distinct readings to calibrate (pairs {n}, coverage {coverage}).", raw
            )
        else:
            text += (
                say(
                    "on {scored_on}, MAE {mae} {unit}{mae_interval} with a bias, ", left_out["bias"]
                )
                + say("{mae}{mae_interval} with a line and ", left_out["linear"])
                + say("{mae} by guessing the mean; ", left_out["mean"])
                + say("{mae} uncalibrated. ", raw)
                + say("The paper's way ({model}, on the fitted data): {mae}, R² {r2}. ", papers)
                + say("Subjects {subjects}, pairs {n}, coverage {coverage}", left_out["linear"])
                + ("; descriptive only." if raw["note"] == "descriptive" else ".")
            )
        key, judged = _CLAIMS[raw["unit"]], left_out[papers["model"]]
        # Only the claim about temperature is not about the armband's own site.
        testable = key == "temperature" or "arm" in str(raw["site"]).casefold()
        text += " This is not an arm." * (not testable)
        intervals = {
            "error": ends(judged, "mae"),
            "less_guessing": less(judged, left_out["mean"], "mae"),
        }
        yield Evidence(key, text, raw["subjects"], intervals, testable)
