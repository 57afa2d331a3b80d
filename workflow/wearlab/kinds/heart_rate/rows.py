"""From a segment's track to rows of the estimates table."""

from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats, Ints
from wearlab.kinds.heart_rate.tables import SEGMENT
from wearlab.methods.heart_rate.rates import plain_track
from wearlab.signal.blocks import listed_windows
from wearlab.store.signals import Store

NO_SIGNAL = "no signal during the trial"


def trial_windows(store: Store, trial: Any, window_s: float, step_s: float) -> Ints:
    """The numbers of a trial's windows, the same for every sensor and for the reference."""

    def spans_s() -> Floats:
        return store.spans_s(store.in_session(trial)) - float(trial.start_s)

    return listed_windows(spans_s, trial.end_s - trial.start_s + 1e-6, window_s, step_s)


def declined(starts_s: Floats, window_s: float, reason: str) -> pd.DataFrame:
    return plain_track(starts_s, window_s, np.full(len(starts_s), np.nan), reason)


def estimate_rows(method: str, segment: Any, track: pd.DataFrame, step_s: float) -> pd.DataFrame:
    keys = {key: getattr(segment, key) for key in SEGMENT}
    windows = np.rint(track.start_s.to_numpy() / step_s).astype(int)
    keys |= {"method": method, "window": windows, "quantity": "heart_rate", "unit": "bpm"}
    columns = {"value" if name == "bpm" else name: track[name].array for name in track.columns}
    return pd.DataFrame(columns | keys, copy=False)
