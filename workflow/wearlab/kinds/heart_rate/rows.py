"""From a segment's track to rows of the estimates table."""

from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.kinds.heart_rate.tables import TRIAL
from wearlab.signal.rates import plain_track
from wearlab.signal.windows import window_starts

NO_SIGNAL = "no signal during the trial"


def segment_starts(segment: Any, window_s: float, step_s: float) -> Floats:
    return window_starts(segment.end_s - segment.start_s + 1e-6, window_s, step_s)


def declined(segment: Any, window_s: float, step_s: float, reason: str) -> pd.DataFrame:
    starts_s = segment_starts(segment, window_s, step_s)
    return plain_track(starts_s, window_s, np.full(len(starts_s), np.nan), reason)


def estimate_rows(method: str, segment: Any, track: pd.DataFrame) -> pd.DataFrame:
    keys = {key: getattr(segment, key) for key in [*TRIAL, "device", "site"]}
    return track.rename(columns={"bpm": "value"}).assign(
        method=method, window=range(len(track)), quantity="heart_rate", unit="bpm", **keys
    )
