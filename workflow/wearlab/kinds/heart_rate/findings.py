"""Findings of a heart-rate study, and the thesis's claims about heart rate."""

from wearlab.publish.sentences import Claims, Row, Sentences, StudyResults, say

KEY = ["error_by_method", "scores", "figure_12"]
_THESIS_METHODS = ("wfpv_viterbi", "eemd_pca", "spectral_median")
_EXTENT = "subjects {subjects}, recordings {recordings}, coverage {coverage}"


def findings(study: StudyResults) -> Sentences:
    scored = sorted(study.rows("scores", having="mae_bpm"), key=lambda row: row["mae_bpm"])
    ours = [row for row in scored if row["method"] in study.methods]
    # For each sensor, since one may have had easier recordings than another.
    best = {(row["device"], row["site"]): row for row in reversed(ours)}
    for sensor in sorted(best):
        yield f"Lowest mean absolute error (MAE) among the PPG methods run: {_error(best[sensor])}."
    if ours and study.in_view:
        yield "Our defaults were chosen with this set in view, so it is not a held-out test."
    for row in scored:
        if row["method"] == "reported":
            yield f"The device's own rate: {_error(row)}."
    if not scored:
        yield "No recording was scored."


def claims(study: StudyResults) -> Claims:
    scores = study.rows("scores")
    for device, site in dict.fromkeys((row["device"], row["site"]) for row in scores):
        here = {
            row["method"]: row for row in scores if (row["device"], row["site"]) == (device, site)
        }
        if sum(method in here for method in _THESIS_METHODS) > 1:
            errors = (
                _trial_error(here[m]) if m in here else f"{m} not run" for m in _THESIS_METHODS
            )
            yield "best_method", f"{device}, {site}: {'; '.join(errors)}."
    best = study.rows("scores", method="wfpv_viterbi")
    if len({row["site"] for row in best} & {"forearm", "shank", "sacrum"}) > 1:
        yield "sites", _by_site(best)
    if best and (ecg := study.rows("scores", method="pan_tompkins")):
        yield "ecg_in_motion", _by_site([*ecg, *best])
    for row in study.rows("against_devices", method="wfpv_viterbi"):
        yield "beats_watch", _against(row)
    for row in study.rows("scores", method="reported"):
        total = row["recordings"] + row["missed_recordings"]
        missed = "{device}: nothing in {missed_recordings} of {total} trials (subjects {subjects},"
        yield "watch_misses", say(missed + " coverage {coverage}).", row | {"total": total})


def _error(row: Row) -> str:
    who = "{device} ({site})" if row["method"] == "reported" else "{method} on {device} ({site})"
    return say(f"{who}, MAE {{mae_bpm}} bpm{{mae_interval}}; {_EXTENT}", row)


def _trial_error(row: Row) -> str:
    return say(f"{{method}} {{trial_error_bpm}} bpm ({_EXTENT})", row)


def _by_site(rows: list[Row]) -> str:
    return "; ".join(f"{row['site']}: {_trial_error(row)}" for row in rows) + "."


def _against(row: Row) -> str:
    return say(
        "{device} ({site}) {error_bpm} bpm, against {other_error_bpm} for the rate that {other}"
        " reports: a difference of {difference_bpm}{difference_interval}; shared trials"
        " {shared_trials}, subjects {subjects}, coverage {coverage} and {other_coverage}.",
        row,
    )
