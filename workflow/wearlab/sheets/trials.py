"""The trials sheet, whose starts and ends are times or markers."""

from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from wearlab.cohort import among
from wearlab.errors import InputError
from wearlab.sheets.patterns import SESSION, SUBJECT
from wearlab.sheets.sheet import amounts, read_sheet, refuse
from wearlab.sheets.times import AS_DATE, with_times

Row = dict[str, Any]

PROMPT = "prompt"  # the activity of a row that has one time and names none
_PROMPT_WINDOW_S = 300.0
_ENDS = ("start", "end")
_COLUMNS = (
    *("activity", *_ENDS, "time", "window_s"),
    *("session", "trial", "timezone", "date_order", "expected_s"),
)
_WHERE = ("activity", "start_s", "end_s", "markers")
_OF_READING = ("has_times", "is_named", "is_prompt")  # needed only to put the rows together


def read_trials(path: Path, timezone: str) -> pd.DataFrame:
    """A row's ``markers`` gives the label and number of the marker that each end counts from.

    Its ``attributes`` are the sheet's own columns. A row without times amends one for everybody.
    """
    table = read_sheet(path, "trials", ["subject"], _COLUMNS, ["subject"])
    own_columns = [c for c in table if c not in ("subject", *_COLUMNS) and "unnamed" not in c]
    attributes = [{c: row[c] for c in own_columns if row[c]} for row in table.to_dict("records")]
    table = table.drop(columns=own_columns).assign(
        attributes=attributes, is_named=table.trial.ne("")
    )
    if table.subject.ne("").any():  # an empty cell may then mean "as above"
        fix = "Fill it in, or write {subject} for everybody."
        refuse(table.subject.eq(""), "'subject' is empty", fix)
    table["subject"] = table.subject.replace("", SUBJECT)
    every = table.session.eq(SESSION) | (table.session.eq("") & table.subject.eq(SUBJECT))
    table["session"] = table.session.mask(every, SESSION).replace("", "1")
    table = _timed(table, timezone)
    by_marker = table.markers.map(bool).astype(bool)
    timed = table[~by_marker & table.has_times]
    refuse(~(timed.end_s > timed.start_s), "the trial does not end after it starts", "Correct it.")
    serial = timed.start_s.between(30_000, 80_000) & (timed.end_s - timed.start_s < 1)
    refuse(serial, "its times look like a spreadsheet's day numbers", AS_DATE)
    sessions = [table.subject, table.session, table.is_prompt]
    order = table.start_s.fillna(0).mask(by_marker.groupby(sessions).transform("any"), 0)
    number = order.groupby(sessions).rank(method="first").astype(int)
    numbered = number.astype(str).str.zfill(2)
    numbered = numbered.mask(table.is_prompt, f"{PROMPT} " + numbered)
    table["trial"] = table.trial.where(table.is_named, numbered)
    repeated = table.duplicated(["subject", "session", "trial"]) & table.has_times
    refuse(repeated, "the session already has a trial of this name", "Rename it.")
    table["expected_s"] = amounts(table.expected_s.where(by_marker | ~table.has_times, ""))
    kept = ["subject", "session", "trial", *_WHERE, "expected_s"]
    return table[[*kept, "attributes", *_OF_READING]]


def for_sessions(own: list[Row], shared: list[Row], sessions: list[str]) -> list[Row]:
    """A subject's trials. A session's own rows amend those for everybody, or else replace them.

    Prompts stand apart, so that a person's diary does not replace the protocol.
    """
    trials = []
    for session, is_prompt in product(sessions, (False, True)):
        mine, everybodys = (
            _of_session([row for row in rows if row["is_prompt"] == is_prompt], session)
            for rows in (own, shared)
        )
        if _amends(mine, everybodys):
            trials += _amended(everybodys, mine)
        elif mine and shared:
            # The user has mended this session, so its presses are not counted against the cohort.
            trials += [row | {"mended": True} if row["markers"] else row for row in mine]
        else:
            trials += mine or everybodys
    return list(map(_plain, trials))


def _timed(table: pd.DataFrame, timezone: str) -> pd.DataFrame:
    """With ``start_s`` and ``end_s``. A prompt, which has one time, gets the window before it."""
    has_start, has_end, has_time = (table[column].ne("") for column in (*_ENDS, "time"))
    is_whole = has_start & has_end
    is_prompt = ~is_whole & (has_start | has_end | has_time)
    table = table.assign(has_times=is_whole | is_prompt, is_prompt=is_prompt)
    is_for_all = table.subject.eq(SUBJECT)
    is_lost = ~table.has_times & (is_for_all | (not is_for_all.any()))
    refuse(is_lost, "it has no start and end", "Fill them in, or give a prompt its 'time'.")
    refuse(is_whole & table.activity.eq(""), "'activity' is empty", "Fill it in.")
    # Among trials of its activity that have both ends, a missing one is a slip and no prompt.
    is_slip = is_prompt & ~has_time & table.activity.isin(table.activity[is_whole])
    refuse(is_slip, "its start or its end is empty", "Fill it in.")
    moment = table.time.where(has_time, table.start + table.end)
    table = table.assign(
        start=table.start.mask(is_prompt, moment),
        end=table.end.mask(is_prompt, moment),
        activity=table.activity.mask(is_prompt & table.activity.eq(""), PROMPT),
    )
    table = with_times(table, _ENDS, timezone)
    window_s = pd.Series(amounts(table.window_s), table.index).replace(0, _PROMPT_WINDOW_S)
    return table.assign(start_s=table.start_s - window_s.where(is_prompt, 0))


def _of_session(rows: list[Row], session: str) -> list[Row]:
    for name in (session, SESSION):
        if found := [row | {"session": session} for row in rows if row["session"] == name]:
            return found
    return []


def _amends(mine: list[Row], everybodys: list[Row]) -> bool:
    """Rows amend if they have no times, or repeat only some trials to change something in them."""
    timed = [row for row in mine if row["has_times"]]
    if len(timed) < len(mine):
        if not all(_meant(row, everybodys) for row in timed):
            cause = "a session has trials of its own, and also a row without times"
            raise InputError(cause, "Give that row its start and end.")
        return True
    meant = [_meant(row, everybodys) for row in mine]
    if not all(meant) or len(mine) >= len(everybodys):
        return False
    return any(
        row["attributes"] or row["expected_s"] not in (0, everybodys[at]["expected_s"])
        for row, [at, *_] in zip(mine, meant, strict=True)
    )


def _meant(row: Row, everybodys: list[Row]) -> list[int]:
    """Which of the rows for everybody it repeats or, if it has no times, names."""

    def fits(other: Row) -> bool:
        if row["has_times"]:
            return all(row[name] == other[name] for name in _WHERE)
        if row["is_named"]:
            return among(row["trial"], other["trial"])
        return row["activity"].casefold() == other["activity"].casefold()

    return [at for at, other in enumerate(everybodys) if fits(other)]


def _amended(everybodys: list[Row], mine: list[Row]) -> list[Row]:
    trials = [dict(row) for row in everybodys]
    for row in mine:
        if len(meant := _meant(row, everybodys)) != 1:
            name = row["trial"] if row["is_named"] else row["activity"]
            cause = (
                f"a row without times names '{name}', which fits {len(meant)} of the shared trials"
            )
            raise InputError(cause, "Give the name or number of one in the column 'trial'.")
        trial = trials[meant[0]]
        trial["expected_s"] = row["expected_s"] or trial["expected_s"]
        trial["attributes"] = trial["attributes"] | row["attributes"]
    return trials


def _plain(row: Row) -> Row:
    """Without what it does not use."""
    unused = list(_OF_READING)
    if not row["markers"]:
        unused += ["markers", "expected_s"]
    if not row["attributes"]:
        unused.append("attributes")
    return {name: cell for name, cell in row.items() if name not in unused}
