"""A shard's windows and references, and the rates that need no PPG estimator."""

import numpy as np
import pandas as pd

from wearlab.designs.agreement.estimates import rows
from wearlab.designs.agreement.estimates.segment import segment
from wearlab.designs.agreement.estimates.tables import SEGMENTS, Segment
from wearlab.designs.measuring import Settings
from wearlab.designs.rows import Tables
from wearlab.errors import InputError
from wearlab.kinds.heart_rate.tables import COMPARATORS
from wearlab.methods.heart_rate.rates import plain_track
from wearlab.recording.reference import MARGIN_S
from wearlab.recording.series import read_series
from wearlab.recording.shard import Shard

# By kind of stream: the method's name, and the reason for a window without a rate.
_COMPARATORS = {
    "ecg": ("pan_tompkins", "no beats found"),
    "hr": ("reported", "the device reported nothing"),
}


def measure(shard: Shard, settings: Settings) -> Tables:
    window_s, step_s = settings["window_s"], settings["step_s"]
    tables = segment(shard, window_s, step_s)
    segments = rows.segments_of(tables[SEGMENTS], *_COMPARATORS)
    rates = (_rates(shard, each, window_s, step_s) for each in segments)
    return tables | {COMPARATORS: COMPARATORS.concat(rates)}


def _rates(shard: Shard, segment: Segment, window_s: float, step_s: float) -> pd.DataFrame:
    method, reason = _COMPARATORS[segment.kind]
    starts_s = rows.trial_windows(shard.store, segment, window_s, step_s) * float(step_s)
    try:
        if not segment.stream:
            raise InputError(rows.NO_SIGNAL)
        span_s = segment.start_s - MARGIN_S, segment.end_s + MARGIN_S
        series = read_series(rows.sensor_of(shard, segment), segment.kind, span_s)
        bpm = series.mean(segment.start_s + starts_s, window_s)
    except InputError as error:
        bpm, reason = np.full(len(starts_s), np.nan), error.cause
    return rows.estimate_rows(method, segment, plain_track(starts_s, window_s, bpm, reason), step_s)
