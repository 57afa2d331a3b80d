"""From a segment's track to rows of the estimates table."""

import numpy as np
import pandas as pd

from wearlab.arrays import Floats, Ints
from wearlab.designs.agreement.estimates.tables import SEGMENT, Segment
from wearlab.methods.heart_rate.rates import plain_track
from wearlab.recording.sensor import Sensor
from wearlab.recording.shard import Shard
from wearlab.recording.trial import Trial
from wearlab.signal.blocks import listed_windows
from wearlab.store.signals import Store

NO_SIGNAL = "no signal during the trial"


def segments_of(table: pd.DataFrame, *kinds: str) -> list[Segment]:
    rows = table.loc[table.kind.isin(kinds), list(Segment._fields)]
    return [Segment(*row) for row in rows.itertuples(index=False)]


def sensor_of(shard: Shard, segment: Segment) -> Sensor:
    """Without its reference streams, which nothing that is scored may see."""
    return shard.sensor(segment.subject, segment.session, segment.device, segment.site).in_role("")


def trial_windows(store: Store, trial: Trial | Segment, window_s: float, step_s: float) -> Ints:
    """The numbers of a trial's windows, the same for every sensor and for the reference."""

    def spans_s() -> Floats:
        return store.spans_s(store.in_session(trial.subject, trial.session)) - float(trial.start_s)

    return listed_windows(spans_s, trial.end_s - trial.start_s + 1e-6, window_s, step_s)


def declined(starts_s: Floats, window_s: float, reason: str) -> pd.DataFrame:
    return plain_track(starts_s, window_s, np.full(len(starts_s), np.nan), reason)


def estimate_rows(
    method: str, segment: Segment, track: pd.DataFrame, step_s: float
) -> pd.DataFrame:
    keys = {key: getattr(segment, key) for key in SEGMENT}
    windows = np.rint(track.start_s.to_numpy() / step_s).astype(int)
    keys |= {"method": method, "window": windows, "quantity": "heart_rate", "unit": "bpm"}
    columns = {"value" if name == "bpm" else name: track[name].array for name in track.columns}
    return pd.DataFrame(columns | keys, copy=False)
