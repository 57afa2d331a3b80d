"""Findings of a study that cleans a wearable's intervals, and Kos's claim."""

from wearlab.designs.agreement.rr_methods import CLEANINGS, DESCRIPTIONS
from wearlab.publish.claims import Claims, Evidence, ends
from wearlab.publish.sentences import Findings, Row, StudyResults

PAPER = "Kos 2017"
KEY = ["agreement"]
METHODS = DESCRIPTIONS
_AGREEMENT = {
    "Cleaning": "{way}",
    "Concordance with ECG": "{concordance}",
    "RMSSD error (ms)": "{rmssd_mae_ms}",
    "Intervals edited": "{edited_pct:.1f}%",
    "Coverage": "{coverage}",
}
_MOTION = {
    "Cleaning": "{way}",
    "Slope within people (per m/s²)": "{fitted}",
    "R² over all windows": "{r2:.3f}",
    "Windows": "{movement_windows}",
    "Coverage": "{movement_coverage}",
}


def findings(study: StudyResults) -> Findings:
    for before in study.rows("agreement", having="concordance", method="none"):
        yield study.say(
            "Before cleaning, the intervals from {sensor} had a concordance of"
            " {concordance} with the ECG's, over {windows:window} from {subjects:subject} at"
            " {coverage} coverage."
            + " Their RMSSD was off by {rmssd_mae_ms} ms on average, in the {rmssd_windows:window}"
            " with enough beats." * bool(before["rmssd_windows"]),
            before,
        )
        yield study.compare(_cleanings(study, before).values(), _AGREEMENT)
    for row in study.rows("agreement", method="repair", note="no reference"):
        yield study.say(
            "There is no reference for {sensor}, so its HRV is unchecked. Our repair"
            " edited {edited_pct}% of its intervals, at {coverage} coverage.",
            row,
        )


def claims(study: StudyResults) -> Claims:
    for uncleaned in study.rows("agreement", having="r2", method="none"):
        rows: dict[str, Row] = {
            method: row | {"fitted": _slope(study, row, "within_slope")}
            for method, row in _cleanings(study, uncleaned).items()
        }
        before, after = rows["none"], rows["kos"]
        text = study.say(
            "Within people, the concordance of {sensor} with the ECG changed by {before} for each"
            " m/s² of movement before cleaning, and by {fitted} after Kos's. That is over the"
            " {movement_windows:window} with acceleration, from {movement_subjects:subject} at"
            " {movement_coverage} coverage.",
            after | {"before": before["fitted"]},
        )
        if before["within_slope"] >= 0:
            text += " Movement did not lower it here, so cleaning had no such effect to remove."
        else:
            beyond = _slope(study, after, "beyond_half")
            text += f" The second slope less half of the first, which the rule tests, is {beyond}."
        intervals = {
            "slope_before": ends(before, "within_slope"),
            "beyond_half": ends(after, "beyond_half"),
        }
        tables = (study.compare(rows.values(), _MOTION),)
        yield Evidence("rr_cleaning", text, after["movement_subjects"], intervals, tables=tables)


def _cleanings(study: StudyResults, sensor: Row) -> dict[str, Row]:
    return {
        method: row | {"way": way}
        for method, way in CLEANINGS.items()
        for row in study.rows(
            "agreement", method=method, device=sensor["device"], site=sensor["site"]
        )
    }


def _slope(study: StudyResults, row: Row, column: str) -> str:
    low, high = ends(row, column)
    return study.say(f"{{{column}:.3f}}", row) + f" ({low:z.3f} to {high:z.3f})" * bool(low < high)
