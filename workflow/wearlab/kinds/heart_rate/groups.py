"""The groups that scores are broken down by, and the comparison with devices' own rates."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from wearlab.errors import InputError
from wearlab.kinds.heart_rate.summarise import difference
from wearlab.kinds.heart_rate.tables import AGAINST_DEVICES, SERIES
from wearlab.stats.subjects import holm
from wearlab.text.delimited import numbers

_MOST_LEVELS = 6


def groupings(recordings: pd.DataFrame, subjects: pd.DataFrame) -> Iterator[tuple[str, pd.Series]]:
    """Each way to group the recordings, as a name and a label for each recording."""
    yield "subject", recordings.subject
    yield "activity", recordings.activity
    for attribute, rows in subjects.groupby("attribute"):
        levels = _levels(rows.set_index("subject").value)
        # A column that names each subject would be no grouping, and may hold their names.
        if attribute not in ("subject", "activity") and levels.nunique() < len(levels):
            yield attribute, recordings.subject.map(levels).fillna("not given")


def against_devices(recordings: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Each of our methods against each device's own rates, by the error between trial means.

    The totals follow the thesis: each side's mean over whichever activities it has. The rest is
    the fair comparison, on the trials that both have.
    """
    series = dict(list(recordings.groupby(SERIES, sort=False)))
    devices = [key for key in series if key[0] == "reported"]
    pairs = [(key, device) for device in devices for key in series if key not in devices]
    rows = []
    for key, device in pairs:
        ours, theirs = series[key], series[device]
        totals = [side.groupby("activity").trial_error_bpm.mean() for side in (ours, theirs)]
        rows.append(
            dict(zip(SERIES, key, strict=True))
            | {"other": device[1], "other_site": device[2]}
            | {"activities": totals[0].count(), "other_activities": totals[1].count()}
            | {"total_bpm": totals[0].mean(), "other_total_bpm": totals[1].mean()}
            | {
                "trials": ours.trial_error_bpm.count(),
                "other_trials": theirs.trial_error_bpm.count(),
            }
            | difference(ours, theirs, "trial_error_bpm", seed, 1 - 0.05 / len(pairs))
        )
    corrected = holm(np.array([row["p_value"] for row in rows]))
    return AGAINST_DEVICES.frame(
        row | {"p_holm": p} for row, p in zip(rows, corrected, strict=True)
    )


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
