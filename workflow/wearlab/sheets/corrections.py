"""The two sheets by which a user corrects recordings: exclusions, and edits."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wearlab.sheets.sheet import KINDS, choice, read_sheet, refuse
from wearlab.sheets.times import with_times

CORRECTIONS = ("exclusions", "edits")
NARROWING = ("session", "device", "site", "trial")
ADD, MOVE, REMOVE = OF_BEATS = ("add", "move", "remove")
START, END = OF_TRIALS = ("start", "end")
BEAT_KINDS = ("ecg", "ppg", "rr", "beats")
_OF_DATES = ("timezone", "date_order")


def default_path(dataset: str, sheet: str) -> Path:
    """Where a dataset's corrections are kept if the config does not say."""
    return Path("review", dataset, f"{sheet}.csv")


def read_exclusions(path: Path, timezone: str) -> pd.DataFrame:
    """A row's ``part`` is empty, or else holds the kind and the span that it is narrowed to."""
    needed = ["subject", "reason"]
    table = read_sheet(path, "exclusions", needed, [*NARROWING, "kind", START, END, *_OF_DATES])
    table["kind"] = choice(table.kind, KINDS).str.strip()
    table = with_times(table, (START, END), timezone)
    for end in (START, END):
        is_unread = table[end].ne("") & table[f"{end}_s"].isna()
        refuse(is_unread, f"{end} is no time", "Correct it, or leave it empty for no limit.")
    is_backwards = (table.end_s <= table.start_s) & ~table.markers.map(bool).astype(bool)
    refuse(is_backwards, "the span does not end after it starts", "Correct it.")
    parts = [
        _cells(row, "kind", "start_s", "end_s", "markers")
        if row["kind"] or row[START] or row[END]
        else {}
        for row in table.to_dict("records")
    ]
    return table[[*needed, *NARROWING]].assign(part=parts)


def read_edits(path: Path, timezone: str) -> pd.DataFrame:
    needed = ["subject", "action", "time"]
    table = read_sheet(path, "edits", needed, [*NARROWING, "kind", "to", "reason", *_OF_DATES])
    table["action"] = choice(table.action, (*OF_BEATS, *OF_TRIALS)).str.strip()
    table["kind"] = choice(table.kind, BEAT_KINDS).str.strip()
    is_twofold = table.action.str.contains(" ") | table.kind.str.contains(" ")
    refuse(is_twofold, "it has two actions or two kinds", "Give each a row.")
    table = with_times(table, ("time", "to"), timezone)
    refuse(table.time_s.isna(), "time is no time", "Correct it.")
    is_move = table.action.eq(MOVE)
    refuse(is_move & table.to_s.isna(), "it does not say where the beat goes", "Fill in 'to'.")
    refuse(~is_move & table.to.ne(""), "only a move has a 'to'", "Give each beat a row.")
    is_unnamed = table.action.isin(OF_TRIALS) & table.trial.eq("")
    refuse(is_unnamed, "it does not say which trial's edge it sets", "Fill in 'trial'.")
    kept = ["subject", *NARROWING, "kind", "action", "time_s", "to_s", "markers", "reason"]
    return table[kept].assign(to_s=table.to_s.fillna(0))


def _cells(row: dict[Any, Any], *names: str) -> dict[str, Any]:
    """None stands for an empty time, as NaN would not equal itself when Snakemake compares."""
    cells = {name: row[name] for name in names}
    return {k: None if isinstance(v, float) and np.isnan(v) else v for k, v in cells.items()}
