"""The groups that scores are broken down by."""

from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

from wearlab.errors import InputError
from wearlab.text.delimited import numbers

_MOST_LEVELS = 6
_WITH_UNIT = r"^(?P<number>[-+]?\d+(?:[.,]\d+)?)\s*(?P<unit>(?:[^\W\d]|[%°])[^\d\s]*2?|)$"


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
        amounts = _amounts_among_words(values)
        if _are_few(amounts):  # then a word such as "other" is a level like the rest
            return values.groupby(values.str.casefold()).transform("min")
    if _are_few(amounts):
        return amounts.map("{:g}".format)
    middle = amounts.median()
    return amounts.le(middle).map({True: f"up to {middle:g}", False: f"over {middle:g}"})


def _are_few(amounts: pd.Series) -> bool:
    return amounts.nunique() <= _MOST_LEVELS and amounts.nunique() <= len(amounts) / 2


def _amounts_among_words(values: pd.Series) -> pd.Series:
    """The numbers of a column such as ``162 cm``, ``181``, ``unknown``; none of any other text."""
    parts = values[values.str.contains(r"\d")].str.extract(_WITH_UNIT)
    units = set(parts.unit.dropna().str.casefold()) - {""}
    if len(parts) > len(values) / 2 and parts.number.notna().all() and len(units) <= 1:
        with suppress(InputError):
            return pd.Series(numbers(parts.number), parts.index)
    return pd.Series(dtype=float)
