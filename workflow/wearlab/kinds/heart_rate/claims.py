"""Evidence on the thesis's claims about heart rate. Its method is judged as published."""

from typing import Any

import numpy as np
import pandas as pd

from wearlab.kinds.heart_rate.comparisons import REPORTED, one_difference
from wearlab.kinds.heart_rate.tables import SERIES
from wearlab.publish.claims import Claims, Evidence, Interval, ends, spanning
from wearlab.publish.sentences import Row, StudyResults, say
from wearlab.stats.subjects import SHARE, mean_interval

EXTENT = "subjects {subjects}, recordings {recordings}, coverage {coverage}"
_PUBLISHED, _OURS, _ECG = "wfpv_viterbi_replication", "wfpv_viterbi", "pan_tompkins"
_OTHERS = ("eemd_pca", "spectral_median")
_LABELS = {_PUBLISHED: f"{_PUBLISHED} (as published)", _OURS: f"{_OURS} (ours)"}
_SITES = {"forearm", "shank", "sacrum"}
_DIFFERENCE = "{difference_bpm} bpm{difference_interval}"


def claims(study: StudyResults) -> Claims:
    for evidence in (_best_method, _sites, _ecg_in_motion, _beats_watch, _watch_misses):
        yield from evidence(study)


def _best_method(study: StudyResults) -> Claims:
    for sensor in _distinct(study.rows("scores"), "device", "site"):
        here = {row["method"]: row for row in study.rows("scores", **sensor)}
        if bool(here.keys() & _LABELS.keys()) + len(here.keys() & set(_OTHERS)) < 2:
            continue
        errors = "; ".join(
            _trial_error(here[name]) if name in here else f"{_LABELS.get(name, name)} not run"
            for name in (_PUBLISHED, *_OTHERS, _OURS)
        )
        text = say("Error of trial means on {device}, {site}: ", sensor) + f"{errors}."
        intervals, counts = {}, []
        for other in (name for name in _OTHERS if {name, _PUBLISHED} <= here.keys()):
            mae = _named_pair(study, sensor, other)
            means = _trial_difference(study, here[_PUBLISHED], here[other])
            intervals[f"{other}_mae"] = ends(mae, "difference")
            intervals[f"{other}_trial_error"] = ends(means, "difference")
            counts.append(mae["subjects"])
            text += f" As published less {other}: {say(_DIFFERENCE, mae)} in MAE, and"
            text += say(f" {_DIFFERENCE} in trial means.", means)
        n = min(counts) if counts else max(row["subjects"] for row in here.values())
        yield Evidence("best_method", text, n, intervals, testable=bool(intervals))


def _sites(study: StudyResults) -> Claims:
    rows = [row for row in _wfpv(study, "scores") if row["site"] in _SITES]
    if len({row["site"] for row in rows}) < 2:
        return
    text, counts = _by_site(rows), []
    found: dict[str, list[Interval]] = {}
    for pair in study.rows("site_differences", method=_PUBLISHED):
        if len(sites := {pair["site"], pair["other_site"]} & _SITES) == 2:
            found.setdefault("_".join(sorted(sites)), []).append(ends(pair, "difference"))
            counts.append(pair["subjects"])
            text += say(f" As published, MAE at {{site}} less {{other_site}}: {_DIFFERENCE}.", pair)
    intervals = {part: spanning(each) for part, each in found.items()}
    n = min(counts or [row["subjects"] for row in rows])
    yield Evidence("sites", text, n, intervals, testable=bool(intervals))


def _ecg_in_motion(study: StudyResults) -> Claims:
    ecg, ppg = study.rows("scores", method=_ECG), _wfpv(study, "scores")
    if not (ecg and ppg):
        return
    published = [row for row in ppg if row["method"] == _PUBLISHED]
    pairs = [_trial_difference(study, a, b) | {"site": b["site"]} for a in ecg for b in published]
    text = _by_site([*ecg, *ppg]) + "".join(
        say(f" The ECG's less that as published at {{site}}: {_DIFFERENCE}.", row) for row in pairs
    )
    n = min(row["subjects"] for row in pairs or ecg)
    intervals = {"less_ppg": spanning(ends(row, "difference") for row in pairs)}
    yield Evidence("ecg_in_motion", text, n, intervals, testable=bool(pairs))


def _beats_watch(study: StudyResults) -> Claims:
    for pair in _distinct(_wfpv(study, "against_devices"), "device", "site", "other", "other_site"):
        own = _wfpv(study, "against_devices", **pair)
        text = say("On {device} ({site}), against the rate that {other} reports. ", pair)
        sentence = (
            f": {{error_bpm}} against {{other_error_bpm}}, a difference of {_DIFFERENCE}; shared"
            " trials {shared_trials}, subjects {subjects}, coverage {coverage} and"
            " {other_coverage}."
        )
        text += " ".join(_LABELS[row["method"]] + say(sentence, row) for row in own)
        first = own[0]
        testable = first["method"] == _PUBLISHED and _is_wrist(pair["other_site"])
        intervals = {"less_watch": ends(first, "difference")}
        yield Evidence("beats_watch", text, first["subjects"], intervals, testable)


def _watch_misses(study: StudyResults) -> Claims:
    for sensor in _distinct(study.rows("scores", method=REPORTED), *SERIES):
        people = study.rows("scores_by_subject", **sensor)
        missed = np.array([row["missed_recordings"] for row in people], float)
        trials = missed + [row["recordings"] for row in people]
        low, high = mean_interval(missed, trials, SHARE)
        share = f" (95% interval {low:.0%} to {high:.0%})" if np.isfinite(low) else ""
        text = say("{device} ({site}): nothing in ", sensor)
        text += f"{missed.sum():.0f} of {trials.sum():.0f} trials{share}; subjects {len(people)},"
        text += say(" coverage {coverage}.", study.rows("scores", **sensor)[0])
        intervals = {"missed_share": (low, high)}
        yield Evidence("watch_misses", text, len(people), intervals, _is_wrist(sensor["site"]))


def _wfpv(study: StudyResults, table: str, **equal: Any) -> list[Row]:
    """As published, then ours."""
    return [row for method in _LABELS for row in study.rows(table, method=method, **equal)]


def _distinct(rows: list[Row], *columns: str) -> list[Row]:
    found = dict.fromkeys(tuple(row[column] for column in columns) for row in rows)
    return [dict(zip(columns, values, strict=True)) for values in found]


def _named_pair(study: StudyResults, sensor: Row, other: str) -> Row:
    """MAE as published less the other's, whichever way round the table has them."""
    for row in study.rows("paired_differences", method=other, other=_PUBLISHED, **sensor):
        low, high = ends(row, "difference")
        turned = {"bpm": row["difference_bpm"], "low": high, "high": low}
        return row | {f"difference_{name}": 0 - value for name, value in turned.items()}
    return study.rows("paired_differences", method=_PUBLISHED, other=other, **sensor)[0]


def _trial_difference(study: StudyResults, first: Row, second: Row) -> Row:
    ours, theirs = (
        pd.DataFrame(study.rows("scores_by_recording", **{key: row[key] for key in SERIES}))
        for row in (first, second)
    )
    return one_difference(ours, theirs, "trial_error_bpm")


def _trial_error(row: Row) -> str:
    name: str = _LABELS.get(row["method"]) or row["method"]
    return name + say(f" {{trial_error_bpm}} bpm ({EXTENT})", row)


def _by_site(rows: list[Row]) -> str:
    errors = "; ".join(f"{row['site']}, {_trial_error(row)}" for row in rows)
    return f"Error of trial means: {errors}."


def _is_wrist(site: Any) -> bool:
    return "wrist" in str(site).casefold()
