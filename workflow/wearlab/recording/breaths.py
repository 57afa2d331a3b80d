"""The reference for a breathing rate: breaths that annotators marked."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.methods.breathing.respiration import rate_in_blocks
from wearlab.signal.blocks import LongSignal, listed_windows, spans_of
from wearlab.store.sensor_files import by_sensor, consecutive, joined
from wearlab.store.signals import Store

AGREED_PER_MIN = 2.0
_SHORTEST_BREATH_S = 1.05  # rows a second apart are a monitor's readings


def rates_beside_marks(
    ppg: LongSignal, marks_s: list[Floats], trial: Any, settings: dict[str, Any]
) -> pd.DataFrame:
    """The windows of a trial's PPG by each of the ``methods``, with their references."""
    window_s, step_s = settings["window_s"], settings["step_s"]

    def spans_s() -> Floats:
        """Marked breaths count too, so that coverage shows a PPG that is silent during them."""
        return np.vstack([ppg.spans_s(), *(spans_of(own_s - trial.start_s) for own_s in marks_s)])

    windows = listed_windows(spans_s, ppg.duration_s, window_s, step_s)
    rate = partial(rate_in_blocks, ppg, windows=windows, window_s=window_s, step_s=step_s)
    rows = pd.concat(rate(method=name).assign(method=name) for name in settings["methods"])
    starts_s = rows.start_s.to_numpy() + trial.start_s
    return rows.assign(reference_per_min=reference_rate(marks_s, starts_s, window_s))


def reference_rate(marks_s: list[Floats], starts_s: Floats, window_s: float) -> Floats:
    """The annotators' mean of 60 / mean breath length; NaN where they disagree or have none."""
    if not marks_s:
        return np.full(len(starts_s), np.nan)
    rates = np.full((len(marks_s), len(starts_s)), np.nan)
    for own, time_s in zip(rates, marks_s, strict=True):
        first, last = np.searchsorted(time_s, [starts_s, starts_s + window_s])
        some = last - first >= 2
        own[some] = 60 * (last - first - 1)[some] / (time_s[last[some] - 1] - time_s[first[some]])
    return np.where(np.ptp(rates, axis=0) <= AGREED_PER_MIN, rates.mean(axis=0), np.nan)


def marked_breaths(store: Store, streams: list[Any]) -> list[Floats]:
    """The times of each annotator's breaths."""
    marks_s = []
    for files in by_sensor([stream for stream in streams if stream.kind == "breaths"]):
        for series in consecutive(files):
            time_s, values = joined(store, series)
            time_s = np.unique(time_s[np.isfinite(values[:, 0])])
            if len(time_s) > 1 and np.median(np.diff(time_s)) >= _SHORTEST_BREATH_S:
                marks_s.append(time_s)
    return marks_s
