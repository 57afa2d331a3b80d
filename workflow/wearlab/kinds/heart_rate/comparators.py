"""Rates that need no PPG estimator: Pan-Tompkins on ECG, and what a device itself reports."""

from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.kinds.heart_rate.rows import NO_SIGNAL, estimate_rows, trial_windows
from wearlab.kinds.heart_rate.tables import ESTIMATES
from wearlab.methods.heart_rate.rates import ecg_rates, mean_in_windows, plain_track
from wearlab.store.signals import Store


def comparators(
    store: Store, segments: pd.DataFrame, window_s: float, step_s: float
) -> pd.DataFrame:
    methods = {
        "ecg": ("pan_tompkins", _from_ecg, "no beats found"),
        "hr": ("reported", _from_readings, "the device reported nothing"),
    }
    parts = []
    for segment in segments[segments.kind.isin(list(methods))].itertuples():
        method, measure, reason = methods[segment.kind]
        starts_s = trial_windows(store, segment, window_s, step_s) * float(step_s)
        try:
            if not segment.stream:
                raise InputError(NO_SIGNAL)
            bpm = measure(store, segment, starts_s, window_s)
        except InputError as error:
            bpm, reason = np.full(len(starts_s), np.nan), error.cause
        track = plain_track(starts_s, window_s, bpm, reason)
        parts.append(estimate_rows(method, segment, track, step_s))
    return ESTIMATES.concat(parts)


def _from_ecg(store: Store, segment: Any, starts_s: Floats, window_s: float) -> Floats:
    stream, span_s = store.find(segment, segment.stream), (segment.start_s, segment.end_s)
    return ecg_rates(store.signal(stream, *span_s), starts_s, window_s)


def _from_readings(store: Store, segment: Any, starts_s: Floats, window_s: float) -> Floats:
    time_s, bpm = store.read(store.find(segment, segment.stream), segment.start_s, segment.end_s)
    return mean_in_windows(time_s - segment.start_s, bpm[:, 0], starts_s, window_s)
