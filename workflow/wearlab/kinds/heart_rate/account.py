"""What was left out of a study, and how much each stage kept."""

from typing import Any

import pandas as pd

from wearlab.kinds.heart_rate.tables import ATTRITION, SERIES
from wearlab.store.exclusions import nothing_left
from wearlab.store.tables import TRIAL


def attrition(
    subjects: pd.DataFrame,
    trials: pd.DataFrame,
    segments: pd.DataFrame,
    recordings: pd.DataFrame,
    exclusions: pd.DataFrame,
    timing_s: tuple[float, float],
) -> pd.DataFrame:
    """Subjects, trials and windows at each stage. A study with nothing left fails here."""
    if not recordings.answered.sum():
        raise nothing_left(exclusions, recordings.reason)
    window_s, step_s = timing_s
    whole = (trials.end_s - trials.start_s + 1e-6 - window_s) // step_s + 1
    trials = trials.assign(windows=whole.clip(lower=0))
    with_signal = segments[segments.stream != ""][TRIAL].drop_duplicates()
    rows = [
        {
            "stage": "listed",
            "subjects": subjects.subject.nunique(),
            "trials": None,
            "windows": None,
        },
        _kept("read, with trials", trials, "windows"),
        _kept("with a reference, not excluded", recordings.drop_duplicates(TRIAL), "windows"),
        _kept("with a signal", recordings.drop_duplicates(TRIAL).merge(with_signal), "windows"),
    ]
    for (method, device, site), own in recordings.groupby(SERIES, sort=False):
        stage = f"answered by {method}, {device}, {site}"
        rows.append(_kept(stage, own[own.answered > 0], "answered"))
    return ATTRITION.frame(rows)


def _kept(stage: str, trials: pd.DataFrame, windows: str) -> dict[str, Any]:
    counts = {"trials": len(trials), "windows": int(trials[windows].sum())}
    return {"stage": stage, "subjects": trials.subject.nunique(), **counts}
