"""Find an estimator by its name, and run it."""

from os import PathLike
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from wearlab.estimators._declared import Estimator, describe
from wearlab.estimators._run import prepare, run
from wearlab.plugins import ESTIMATORS

DEFAULT = "spectral_hmm"


def find(method: str | PathLike[str]) -> Estimator:
    return describe(ESTIMATORS.find(method))


def estimate_hr(
    ppg: ArrayLike,
    rate: float,
    acc: ArrayLike | None = None,
    *,
    acc_rate: float | None = None,
    method: str | PathLike[str] = DEFAULT,
    window: float = 8.0,
    step: float = 2.0,
    bpm_range: tuple[float, float] | None = None,
    **parameters: Any,
) -> pd.DataFrame:
    """Heart rate from PPG, one row per window: ``start_s, end_s, bpm, quality, reason``.

    ``ppg`` is (n,) or (n, channels) at ``rate`` Hz, NaN where missing. ``acc`` is (m, 3) in m/s²,
    at ``rate`` unless ``acc_rate`` is given. Row k covers [k * step, k * step + window) seconds.
    A window without an estimate has NaN, quality 0 and a reason; a recording shorter than one
    window gives one such row. ``method`` is an estimator's name or the path of its file.
    """
    estimator = find(method).configured(parameters)
    signals, reasons = prepare(estimator, ppg, rate, acc, acc_rate, window, step, bpm_range)
    return run(estimator, signals, reasons, parameters)
