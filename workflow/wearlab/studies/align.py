"""Put every sensor on its session's clock."""

from typing import Any

import numpy as np
import pandas as pd

from wearlab.tables.clocks import CLOCKS
from wearlab.tables.data import SENSOR
from wearlab.tables.store import Store, sensor_of


def align(store: Store, stated: pd.DataFrame, trials: pd.DataFrame) -> pd.DataFrame:
    """One row of ``CLOCKS`` for each sensor of a store that was opened without clocks."""
    said: dict[Any, Any] = {sensor_of(row): row for row in stated.itertuples()}
    rows = []
    for key, streams in store.streams.groupby(SENSOR):
        row: dict[str, Any] = dict.fromkeys(CLOCKS.columns, np.nan)
        row |= dict(zip(SENSOR, key, strict=True)) | {"evidence": "", "against": "", "reason": ""}
        row |= {"status": "trusted", "offset_s": 0.0, "drift_ppm": 0.0}
        row["anchor_s"] = streams.start_s.min()
        if (clock := said.get(key)) and clock.estimate:
            row |= {"status": "refused", "offset_s": np.nan, "reason": "no offset was stated"}
        elif clock:
            row |= {"status": "stated", "offset_s": clock.offset_s, "drift_ppm": clock.drift_ppm}
        rows.append(row)
    return CLOCKS.frame(rows)
