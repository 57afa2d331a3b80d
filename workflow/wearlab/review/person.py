"""What the page is told of a person, apart from their signals. A blind page gets no names."""

from collections.abc import Iterator

from wearlab.cohort import SPAN
from wearlab.review.axis import time_label
from wearlab.review.visit import Json, Visit, signal_name
from wearlab.store.edits import EXCLUDE
from wearlab.text.delimited import key

_MOST_MARKERS = 2000
_DONE = {
    "add": "Beat added",
    "move": "Beat moved",
    "remove": "Beat removed",
    "start": "Start moved",
    "end": "End moved",
}


def described(visit: Visit) -> Json:
    zero_s = visit.zero_s
    trials = [
        {
            "label": visit.trial_label(trial.trial),
            "start": trial.start_s - zero_s,
            "end": trial.end_s - zero_s,
        }
        for trial in visit.trials
    ]
    return {
        "label": visit.key.label(visit.is_blind),
        "dataset": visit.key.dataset,
        "group": group_of(visit),
        "extent": [end_s - zero_s for end_s in visit.extent_s],
        "trials": trials,
        "markers": list(_markers(visit)),
        "corrections": list(corrections(visit)),
        "left_out": list(_left_out(visit)),
    }


def group_of(visit: Visit) -> str:
    column = key((visit.physiology or {}).get("groups", ""))
    rows = visit.edited.subjects
    own = rows[(rows.subject == visit.key.subject) & (rows.attribute == column)]
    return visit.told(", ".join(own.value), "") if column else ""


def corrections(visit: Visit) -> Iterator[Json]:
    rows = visit.edited.store.edits.rows
    for row in rows[rows.session == visit.key.session].to_dict("records"):
        is_span = row["action"] == EXCLUDE
        signal = signal_name(row["kind"]) or "Every signal"
        about = visit.trial_label(row["trial"]) if row["trial"] else f"{signal}, {row['device']}"
        yield {
            "start": row["time_s"] - visit.zero_s,
            "end": row["to_s" if is_span else "time_s"] - visit.zero_s,
            "at": time_label(visit, row["time_s"]),
            "what": "Excluded" if is_span else _DONE[row["action"]],
            "about": about,
            "reason": visit.told(row["reason"], ""),
        }


def _markers(visit: Visit) -> Iterator[Json]:
    rows = visit.as_read.markers
    own = rows[(rows.subject == visit.key.subject) & (rows.session == visit.key.session)]
    for row in own[:_MOST_MARKERS].to_dict("records"):
        yield {"time": row["time_s"] - visit.zero_s, "label": visit.told(row["label"], "marker")}


def _left_out(visit: Visit) -> Iterator[str]:
    """The files, sensors and trials that are left out whole."""
    rows = visit.edited.listed
    is_own = (rows.subject == visit.key.subject) & rows.session.isin(["", visit.key.session])
    for row in rows[is_own & (rows.stage != SPAN)].to_dict("records"):
        place = " · ".join(filter(None, [row["device"], row["site"], visit.told(row["trial"], "")]))
        reason = visit.told(row["reason"], f"left out at the stage '{row['stage']}'")
        yield f"{place}: {reason}" if place else reason
