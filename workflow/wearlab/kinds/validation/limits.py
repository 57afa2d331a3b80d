"""Whether a device's error is within the study's limit."""

import pandas as pd

from wearlab.designs.rows import Row
from wearlab.kinds import Settings


def judged(row: Row, settings: Settings) -> Row:
    """The row with its verdict. A device that drops out when it would err must not pass by that."""
    limit_pct, most_missing_pct = settings["mape_limit_pct"], settings["missing_limit_pct"]
    row = row | {"mape_limit_pct": limit_pct, "meets_limit": ""}
    if pd.isna(row.get("mape_answered_pct")):
        return row
    if row["mape_answered_pct"] > limit_pct:
        return row | {"meets_limit": "no"}
    if row["missing_share"] > most_missing_pct / 100:
        return with_note(row, f"the limit is not judged with over {most_missing_pct:g}% missing")
    return row | {"meets_limit": "yes"}


def with_note(row: Row, note: str) -> Row:
    return row | {"note": f"{row['note']}; {note}" if row["note"] else note}
