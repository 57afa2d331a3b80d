"""Scores rearranged for the tables that people read."""

import pandas as pd


def agreement(scores: pd.DataFrame) -> pd.DataFrame:
    errors = ("mae", "trial_error", "within_5")
    return scores[[name for name in scores if not name.startswith(errors)]]


def by_subject(groups: pd.DataFrame) -> pd.DataFrame:
    subjects = groups[groups.by == "subject"].rename(columns={"group": "subject"})
    kept = [name for name in subjects if not name.endswith(("_low", "_high"))]
    return subjects[kept].drop(columns=["by", "subjects"])


def by_recording(recordings: pd.DataFrame) -> pd.DataFrame:
    bias = recordings.mean_estimate_bpm - recordings.mean_reference_bpm
    squares = recordings.ss_reference + recordings.ss_estimate - 2 * recordings.ss_cross
    reach = 1.959964 * (squares.clip(lower=0) / (recordings.answered - 1)) ** 0.5
    return recordings.drop(columns=["ss_reference", "ss_estimate", "ss_cross"]).assign(
        coverage=recordings.answered / recordings.windows,
        bias_bpm=bias,
        loa_lower_bpm=bias - reach,
        loa_upper_bpm=bias + reach,
    )
