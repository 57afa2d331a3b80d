"""The groups that scores are broken down by."""

from collections.abc import Iterator

import pandas as pd

from wearlab.errors import InputError
from wearlab.text.delimited import numbers

_MOST_LEVELS = 6


def groupings(recordings: pd.DataFrame, subjects: pd.DataFrame) -> Iterator[tuple[str, pd.Series]]:
    """Each way to group the recordings, as a name and a label for each recording."""
    yield "subject", recordings.subject
    yield "activity", recordings.activity
    for attribute, rows in subjects.groupby("attribute"):
        levels = _levels(rows.set_index("subject").value)
        # A column that names each subject would be no grouping.
        if attribute not in ("subject", "activity") and levels.nunique() < len(levels):
            yield attribute, recordings.subject.map(levels).fillna("not given")


def _levels(values: pd.Series) -> pd.Series:
    values = values[values != ""]
    try:
        amounts = pd.Series(numbers(values), values.index).dropna()
    except InputError:
        return values.groupby(values.str.casefold()).transform("min")
    if amounts.nunique() <= _MOST_LEVELS and amounts.nunique() <= len(amounts) / 2:
        return amounts.map("{:g}".format)
    middle = amounts.median()
    return amounts.le(middle).map({True: f"up to {middle:g}", False: f"over {middle:g}"})
