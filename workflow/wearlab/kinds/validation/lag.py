"""A device's delay: the shift of the reference that its readings follow best."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.store.tables import TRIAL

EARLIEST_S, LATEST_S = -30, 60
_RIVAL_S = 30  # a lag must beat those this far to either side; smoothing makes its dip broad
LAGS_S = np.arange(EARLIEST_S - _RIVAL_S, LATEST_S + _RIVAL_S + 1)
_BLOCK_S = 30.0
_CHANCE = 0.005  # strict, since the lag was picked as the best of many


def lag_blocks(
    starts_s: Floats, reading: Floats, plain: Floats, reference_at: Callable[[Floats], Floats]
) -> list[dict[str, Any]]:
    """Sums at each lag, for each half minute of one recording's answered epochs.

    ``errors`` sums the absolute difference, and ``spreads`` its distance from the median, so that a
    bias is not taken for a delay. An epoch with no shifted reference keeps its ``plain`` one.
    """
    block = np.unique((starts_s - starts_s[0]) // _BLOCK_S, return_inverse=True)[1]
    errors, spreads = [], []
    for lag_s in LAGS_S:
        shifted = reference_at(starts_s - lag_s)
        difference = reading - np.where(np.isnan(shifted), plain, shifted)
        errors.append(np.bincount(block, abs(difference if lag_s else reading - plain)))
        spreads.append(np.bincount(block, abs(difference - np.median(difference))))
    sums = zip(np.bincount(block), np.transpose(errors), np.transpose(spreads), strict=True)
    return [{"epochs": count, "errors": error, "spreads": spread} for count, error, spread in sums]


def device_lag_s(blocks: pd.DataFrame) -> float:
    """NaN unless the fit is clearly worse on both sides, as it is not at a steady heart rate."""
    from scipy.stats import wilcoxon

    if blocks.empty:
        return np.nan
    best = _shares(blocks, "spreads").sum(axis=0).argmin()
    if not EARLIEST_S <= LAGS_S[best] <= LATEST_S:
        return np.nan
    spreads = np.vstack(blocks.spreads.tolist())
    for rival in (best - _RIVAL_S, best + _RIVAL_S):
        gains = (spreads[:, rival] - spreads[:, best]).round(6)
        if not gains.any() or wilcoxon(gains[gains != 0], alternative="greater").pvalue > _CHANCE:
            return np.nan
    return float(LAGS_S[best])


def errors_without_lag(blocks: pd.DataFrame) -> pd.Series:
    """Each recording's MAE at the lag of the other subjects. A lone subject has only its own."""
    subject = np.unique(blocks.subject, return_inverse=True)[1]
    own = pd.DataFrame(_shares(blocks, "spreads")).groupby(subject).sum().to_numpy()
    best = (own.sum(axis=0) - own if len(own) > 1 else own).argmin(axis=1)
    errors = _shares(blocks, "errors")[np.arange(len(blocks)), best[subject]]
    return blocks.assign(error=errors).groupby([*TRIAL, "activity"]).error.sum()


def _shares(blocks: pd.DataFrame, column: str) -> Floats:
    """What each block adds to its recording's mean."""
    epochs = blocks.groupby(TRIAL).epochs.transform("sum").to_numpy()
    return np.vstack(blocks[column].tolist()) / epochs[:, None]
