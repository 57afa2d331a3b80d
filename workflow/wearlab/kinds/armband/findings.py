"""What an armband study found."""

from wearlab.publish.claims import Claims, Evidence, ends, less
from wearlab.publish.sentences import Comparison, Findings, Row, StudyResults

PAPER = "Pham 2020"
KEY = ["errors", "agreement"]
_CLAIMS = {"bpm": "armband_heart_rate", "%": "spo2", "°C": "temperature"}
_WAYS = {
    "none": "None",
    "bias": "Removing the bias",
    "linear": "A fitted line",
    "mean": "Guessing the mean",
}


def findings(study: StudyResults) -> Findings:
    for raw in study.rows("errors", model="none"):
        yield _sentence(study, raw)
        yield from _tables(study, raw)


def claims(study: StudyResults) -> Claims:
    for raw in study.rows("errors", model="none"):
        key, model, left_out = _CLAIMS[raw["unit"]], _papers_model(raw), _left_out(study, raw)
        text = _sentence(study, raw)
        if left_out["linear"]["n"]:
            [fitted] = study.rows("errors", model=model, scored_on="fitted data", **_series(raw))
            paper = " Scored as in the paper, on the data it was fitted to, it is off by {mae}"
            text += study.say(paper + " with an R² of {r2}.", fitted)
        # Only the claim about temperature is not about the armband's own site.
        testable = key == "temperature" or "arm" in str(raw["site"]).casefold()
        text += " The claim is about an arm, and this is not one." * (not testable)
        intervals = {
            "error": ends(left_out[model], "mae"),
            "less_guessing": less(left_out[model], left_out["mean"], "mae"),
        }
        yield Evidence(key, text, raw["subjects"], intervals, testable, _tables(study, raw))


def _sentence(study: StudyResults, raw: Row) -> str:
    left_out, model = _left_out(study, raw), _papers_model(raw)
    if not left_out["linear"]["n"]:
        few = "{sensor} has too few distinct {channel} readings to calibrate: {n:pair}, at"
        return study.say(few + " {coverage} coverage.", raw)
    words = {"way": "a fitted line" if model == "linear" else "its bias removed"}
    return study.say(
        "With {way}, the {channel} reading of {sensor} was off by {mae} {unit} on"
        " average{mae_interval}, scored on {scored_on}: {n:pair} from {subjects:subject}, at"
        " {coverage} coverage. Guessing the mean would be off by {guess}.",
        left_out[model] | words | {"unit": _unit(raw), "guess": left_out["mean"]["mae"]},
    ) + " With so few subjects, this only describes the sample." * (raw["note"] == "descriptive")


def _tables(study: StudyResults, raw: Row) -> tuple[Comparison, ...]:
    rows = {"none": raw} | _left_out(study, raw)
    columns = {
        "Calibration": "{way}",
        f"Mean error ({_unit(raw)})": "{mae}{mae_ends}",
        "Pairs": "{n}",
        "Coverage": "{coverage}",
    }
    shown = [rows[model] | {"way": way} for model, way in _WAYS.items()]
    return (study.compare(shown, columns),) if rows["linear"]["n"] else ()


def _left_out(study: StudyResults, raw: Row) -> dict[str, Row]:
    rows = study.rows("errors", **_series(raw))
    return {row["model"]: row for row in rows if row["scored_on"].endswith("left out")}


def _series(raw: Row) -> Row:
    return {key: raw[key] for key in ("device", "site", "channel")}


def _papers_model(raw: Row) -> str:
    return "linear" if raw["unit"] == "bpm" else "bias"


def _unit(raw: Row) -> str:
    return "percentage points" if raw["unit"] == "%" else str(raw["unit"])
