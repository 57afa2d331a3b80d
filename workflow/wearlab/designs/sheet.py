"""The subjects sheet, as studies read it."""

from typing import Any

import pandas as pd

from wearlab.errors import InputError, suggest
from wearlab.text.delimited import key


def attribute(subjects: pd.DataFrame, name: str) -> pd.Series:
    """A column of the subject sheet as text, for every subject; empty where it is not given."""
    if key(name) not in (known := set(subjects.attribute)):
        others = known - {"subject"}
        fix = suggest(name, others) if others else "Add it, with a row for each subject."
        raise InputError(f"the subjects sheet has no column '{name}'", fix)
    values = subjects[subjects.attribute == key(name)].set_index("subject").value
    return values.reindex(sorted(set(subjects.subject)), fill_value="").rename(name)


def published(subjects: pd.DataFrame, settings: dict[str, Any]) -> pd.DataFrame:
    """The sheet with only the columns that the study's `publish_columns` names."""
    return subjects[subjects.attribute.isin(map(key, settings.get("publish_columns", [])))]
