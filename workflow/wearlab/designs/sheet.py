"""The subjects sheet, as studies read it."""

from typing import Any

import pandas as pd

from wearlab.errors import InputError, suggest
from wearlab.text.delimited import key, numbers


def attribute(subjects: pd.DataFrame, name: str) -> pd.Series:
    """A column of the subject sheet as text, for every subject; empty where it is not given."""
    if key(name) not in (known := set(subjects.attribute)):
        others = known - {"subject"}
        fix = suggest(name, others) if others else "Add it, with a row for each subject."
        raise InputError(f"the subjects sheet has no column '{name}'", fix)
    values = subjects[subjects.attribute == key(name)].set_index("subject").value
    return values.reindex(sorted(set(subjects.subject)), fill_value="").rename(name)


def as_numbers(cells: pd.Series) -> pd.Series | None:
    """A column of a sheet as numbers, with NaN where it is empty. None if it holds words."""
    given = cells[~is_missing(cells)]
    if not given.str.fullmatch(r"[-+]?\d*[.,]?\d+").all():
        return None
    return pd.Series(numbers(given), given.index).reindex(cells.index)


def is_missing(cells: pd.Series) -> pd.Series:
    return cells.fillna("").str.casefold().isin(["", "na", "n/a", "nan", "-", "?", "unknown"])


def published(subjects: pd.DataFrame, settings: dict[str, Any]) -> pd.DataFrame:
    """The sheet with only the columns that the study's `publish_columns` names."""
    return subjects[subjects.attribute.isin(map(key, settings.get("publish_columns", [])))]
