"""What a reader must know before trusting a model's score."""

from typing import Any

import pandas as pd

from wearlab.designs.classification.models import matrix
from wearlab.errors import some
from wearlab.methods.screening.leaks import LEAK, leak_notes
from wearlab.methods.screening.splits import group_numbers

_SHARED_VALUES = 5  # no two recordings agree to the last digit in so many features


def model_leaks(
    features: pd.DataFrame, cohort: pd.DataFrame, settings: dict[str, Any]
) -> dict[str, list[str]]:
    y, groups = cohort.label.to_numpy(), group_numbers(cohort.group)
    group_of = dict(zip(cohort.subject, groups, strict=True))
    leaks = {}
    for name, model in settings["models"].items():
        table = matrix(features, cohort, model["phases"])
        leaks[name] = _shared_recordings(table, group_of) or leak_notes(table, y, groups)
    return leaks


def _shared_recordings(table: pd.DataFrame, group_of: dict[str, int]) -> list[str]:
    """Found by their features, so that a renamed copy of even one of a subject's files counts."""
    values = table.reset_index().melt("subject").dropna()
    values = values[(values.value - values.value.round(4)).abs() > 1e-12]  # counts tie by chance
    values = values[values.duplicated(["feature", "value"], keep=False)]
    sharing = values.groupby(["feature", "value"]).subject.agg(tuple).value_counts()
    sets = [
        " = ".join(subjects)
        for subjects in sorted(sharing.index[sharing >= _SHARED_VALUES])
        if len({group_of[subject] for subject in subjects}) > 1
    ]
    note = f"{LEAK}: one recording is listed under several subjects: {some(sets)}. List it once."
    return [note] if sets else []
