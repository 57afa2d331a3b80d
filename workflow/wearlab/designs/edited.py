"""What a study says of the corrections that were made by hand."""

import numpy as np
import pandas as pd

from wearlab.designs.rows import Tables
from wearlab.publish.words import counted, listed
from wearlab.sheets.corrections import ADD, MOVE, OF_TRIALS, REMOVE
from wearlab.signal.blocks import joined_spans
from wearlab.store.edits import EXCLUDE
from wearlab.store.parquet import Table
from wearlab.store.tables import SENSOR

# Times are text, as the six digits of other numbers would not tell one beat from the next.
EACH_EDIT = Table("edits", "subject session device site kind trial action time_s to_s reason")
EDITED = Table(
    "edited",
    "subject session device site excluded_s:float beats_added:int beats_moved:int"
    " beats_removed:int trial_edges_moved:int",
)


def edit_tables(edits: pd.DataFrame) -> Tables:
    """Of a dataset's ``EDITS``. Times count from the session's start, so they hold no date."""
    edits = edits.sort_values(SENSOR, kind="stable")
    times = {
        name: (edits[name] - edits.zero_s).map("{:.3f}".format, na_action="ignore").fillna("")
        for name in ("time_s", "to_s")
    }
    return {EACH_EDIT: EACH_EDIT.frame(edits.assign(**times)), EDITED: summed(edits)}


def summed(edits: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for sensor, own in edits.groupby(SENSOR):
        spans_s = joined_spans(own[own.action == EXCLUDE][["time_s", "to_s"]].to_numpy(), 0)
        counts = {
            "excluded_s": np.diff(spans_s).sum().round(3),
            "beats_added": own.action.eq(ADD).sum(),
            "beats_moved": own.action.eq(MOVE).sum(),
            "beats_removed": own.action.eq(REMOVE).sum(),
            "trial_edges_moved": own.action.isin(OF_TRIALS).sum(),
        }
        rows.append(dict(zip(SENSOR, sensor, strict=True)) | counts)
    return EDITED.frame(rows)


def edited_sentence(edited: pd.DataFrame) -> str:
    """For a methods paragraph, from the rows of ``EDITED``. It is empty if there are none."""
    if edited.empty:
        return ""
    parts = []
    if excluded_s := edited.excluded_s.sum():
        parts.append(f"excluded {excluded_s:.0f} s of signal")
    for verb in ("added", "moved", "removed"):
        if beats := edited[f"beats_{verb}"].sum():
            parts.append(f"{verb} {counted(beats, 'beat')}")
    if edges := edited.trial_edges_moved.sum():
        parts.append(f"moved {counted(edges, 'trial edge')}")
    people = counted(edited.subject.nunique(), "participant")
    return f"By hand, in the recordings of {people}, we {listed(parts)}."
