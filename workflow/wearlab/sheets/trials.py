"""The trials sheet, whose starts and ends are times or markers."""

from pathlib import Path
from typing import Any

import pandas as pd

from wearlab.sheets.patterns import SESSION, SUBJECT
from wearlab.sheets.sheet import amounts, read_sheet, refuse
from wearlab.sheets.times import AS_DATE, with_times

_ENDS = ("start", "end")


def read_trials(path: Path, timezone: str) -> pd.DataFrame:
    """A row's ``markers`` gives the label and number of the marker that each end counts from."""
    optional = ["session", "trial", "timezone", "date_order", "expected_s"]
    table = read_sheet(path, "trials", ["subject", "activity", *_ENDS], optional, ["subject"])
    if table.subject.ne("").any():  # an empty cell may then mean "as above"
        fix = "Fill it in, or write {subject} for everybody."
        refuse(table.subject.eq(""), "'subject' is empty", fix)
    table["subject"] = table.subject.replace("", SUBJECT)
    every = table.session.eq(SESSION) | (table.session.eq("") & table.subject.eq(SUBJECT))
    table["session"] = table.session.mask(every, SESSION).replace("", "1")
    table = with_times(table, _ENDS, timezone)
    by_marker = table.markers.map(bool).astype(bool)
    timed = table[~by_marker]
    refuse(~(timed.end_s > timed.start_s), "the trial does not end after it starts", "Correct it.")
    serial = timed.start_s.between(30_000, 80_000) & (timed.end_s - timed.start_s < 1)
    refuse(serial, "its times look like a spreadsheet's day numbers", AS_DATE)
    sessions = [table.subject, table.session]
    order = table.start_s.mask(by_marker.groupby(sessions).transform("any"), 0)
    number = order.groupby(sessions).rank(method="first").astype(int)
    table["trial"] = table.trial.mask(table.trial.eq(""), number.astype(str).str.zfill(2))
    repeated = table.duplicated(["subject", "session", "trial"])
    refuse(repeated, "the session already has a trial of this name", "Rename it.")
    table["expected_s"] = amounts(table.expected_s.where(by_marker, ""))
    kept = ["subject", "session", "trial", "activity", "start_s", "end_s", "markers", "expected_s"]
    return table[kept]


def for_sessions(
    own: list[dict[str, Any]], shared: list[dict[str, Any]], sessions: list[str]
) -> list[dict[str, Any]]:
    """A subject's trials. Where a session has rows of its own, those for everybody do not apply."""
    trials = []
    for session in sessions:
        choices = (
            [row | {"session": session} for row in rows if row["session"] == name]
            for rows in (own, shared)
            for name in (session, SESSION)
        )
        chosen = next(filter(None, choices), [])
        if shared and any(row["session"] in (session, SESSION) for row in own):
            # The user has mended this session, so its presses are not counted against the cohort.
            chosen = [row | {"mended": True} if row["markers"] else row for row in chosen]
        trials += chosen
    unused = ("markers", "expected_s")
    return [{k: row[k] for k in row if row["markers"] or k not in unused} for row in trials]
