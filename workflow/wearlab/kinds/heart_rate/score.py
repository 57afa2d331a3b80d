"""Score each recording's estimates against its reference."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.designs.agreement.errors import recording_errors
from wearlab.kinds.heart_rate.tables import DENSITY, FEW_WINDOWS, RECORDING, SERIES
from wearlab.metrics import ERRORS
from wearlab.store.parquet import Table
from wearlab.store.tables import TRIAL

BIN_BPM = 2.0
RECORDING_SCORES = Table(
    "recording_scores",
    "method device site subject session trial activity windows:int answered:int "
    + " ".join(f"{metric.name}:float" for metric in ERRORS)
    + " mean_reference_bpm:float mean_estimate_bpm:float"
    " ss_reference:float ss_estimate:float ss_cross:float reason",
)


def paired_windows(estimates: pd.DataFrame, references: pd.DataFrame) -> pd.DataFrame:
    """Estimates beside their references, in order of time."""
    known = references[[*TRIAL, "window", "activity", "value"]]
    pairs = estimates.rename(columns={"value": "estimate_bpm"}).merge(
        known.rename(columns={"value": "reference_bpm"}), on=[*TRIAL, "window"]
    )
    return pairs.sort_values([*RECORDING, "window"], ignore_index=True)


def score_recordings(pairs: pd.DataFrame) -> pd.DataFrame:
    columns = [pairs[c].to_numpy() for c in ("estimate_bpm", "reference_bpm", "reason", "activity")]
    recordings: dict[Any, Any] = pairs.groupby(RECORDING).indices
    return RECORDING_SCORES.frame(
        dict(zip(RECORDING, keys, strict=True)) | _score(*(column[rows] for column in columns))
        for keys, rows in sorted(recordings.items())
    )


def density(pairs: pd.DataFrame) -> pd.DataFrame:
    """Counts of answered windows by mean and difference, for Bland-Altman plots of any size."""
    pairs = pairs.dropna(subset=["estimate_bpm", "reference_bpm"])
    is_short = pairs.groupby(RECORDING).estimate_bpm.transform("size") <= FEW_WINDOWS
    bins = np.where(is_short, 10, 1 / BIN_BPM)  # in one bpm
    binned = pairs.assign(
        mean_bpm=((pairs.estimate_bpm + pairs.reference_bpm) / 2 * bins).round() / bins,
        difference_bpm=((pairs.estimate_bpm - pairs.reference_bpm) * bins).round() / bins + 0,
    )
    counts = binned.groupby([*SERIES, "mean_bpm", "difference_bpm"]).size()
    return DENSITY.frame(counts.reset_index(name="windows"))


def _score(
    estimate_bpm: Floats, reference_bpm: Floats, reason: Any, activity: Any
) -> dict[str, Any]:
    """Over the windows that have a reference; means and sums of squares, over answered ones."""
    known = np.isfinite(reference_bpm)
    reference, estimate = reference_bpm[known], estimate_bpm[known]
    answered = np.isfinite(estimate)
    reasons = Counter(sorted(filter(pd.notna, reason[known][~answered])))
    row = dict.fromkeys(RECORDING_SCORES.columns[len(RECORDING) :], np.nan) | {
        "activity": activity[0],
        "windows": len(reference),
        "answered": int(answered.sum()),
        "reason": max(reasons, key=reasons.__getitem__, default=""),
    }
    if not answered.any():
        return row
    row |= recording_errors(estimate_bpm, reference_bpm)
    x, y = reference[answered], estimate[answered]
    return row | {
        "mean_reference_bpm": x.mean(),
        "mean_estimate_bpm": y.mean(),
        "ss_reference": np.sum((x - x.mean()) ** 2),
        "ss_estimate": np.sum((y - y.mean()) ** 2),
        "ss_cross": np.sum((x - x.mean()) * (y - y.mean())),
    }
