"""What an armband study found."""

from wearlab.publish.sentences import Comparison, Findings, Row, StudyResults

KEY = ["errors", "agreement"]
_WAYS = {
    "none": "None",
    "bias": "Removing the bias",
    "linear": "A fitted line",
    "mean": "Guessing the mean",
}


def findings(study: StudyResults) -> Findings:
    for raw in study.rows("errors", model="none"):
        yield error_sentence(study, raw)
        yield from calibration_tables(study, raw)


def error_sentence(study: StudyResults, raw: Row) -> str:
    left_out, model = left_out_scores(study, raw), papers_model(raw)
    if not left_out["linear"]["n"]:
        few = "{sensor} has too few distinct {channel} readings to calibrate: {n:pair}, at"
        return study.say(few + " {coverage} coverage.", raw)
    words = {"way": "a fitted line" if model == "linear" else "its bias removed"}
    text = study.say(
        "With {way}, the {channel} reading of {sensor} was off by {mae} {unit} on"
        " average{mae_interval}, scored on {scored_on}: {n:pair} from {subjects:subject}, at"
        " {coverage} coverage. Guessing the mean would be off by {guess}.",
        left_out[model] | words | {"unit": _unit(raw), "guess": left_out["mean"]["mae"]},
    )
    if raw["note"] == "descriptive":
        text += " With so few subjects, this only describes the sample."
    return text


def calibration_tables(study: StudyResults, raw: Row) -> tuple[Comparison, ...]:
    rows = {"none": raw} | left_out_scores(study, raw)
    columns = {
        "Calibration": "{way}",
        f"Mean error ({_unit(raw)})": "{mae}{mae_ends}",
        "Pairs": "{n}",
        "Coverage": "{coverage}",
    }
    shown = [rows[model] | {"way": way} for model, way in _WAYS.items()]
    return (study.compare(shown, columns),) if rows["linear"]["n"] else ()


def left_out_scores(study: StudyResults, raw: Row) -> dict[str, Row]:
    rows = study.rows("errors", **series_of(raw))
    return {row["model"]: row for row in rows if row["scored_on"].endswith("left out")}


def series_of(raw: Row) -> Row:
    return {key: raw[key] for key in ("device", "site", "channel")}


def papers_model(raw: Row) -> str:
    return "linear" if raw["unit"] == "bpm" else "bias"


def _unit(raw: Row) -> str:
    return "percentage points" if raw["unit"] == "%" else str(raw["unit"])
