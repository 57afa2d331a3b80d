import numpy as np
import pytest

from wearlab.kinds.beats.study import conclude
from wearlab.kinds.beats.tables import BEAT_SCORES, BEAT_TIMING


def test_the_last_rows_timing_error_weighs_every_beat_the_same():
    rows = [
        dict.fromkeys(BEAT_SCORES.columns, 1)
        | {"subject": subject, "session": "1", "beats": beats, "true_positives": beats}
        | {"median_timing_error_ms": error_ms, "errors_ms": np.full(beats, error_ms)}
        for subject, beats, error_ms in [("a", 100, 2.0), ("b", 5, 40.0), ("c", 5, 50.0)]
    ]
    measured = {table.name: table.frame(rows) for table in (BEAT_SCORES, BEAT_TIMING)}
    total = conclude(measured, None, {})[BEAT_SCORES].iloc[-1]
    assert total.median_timing_error_ms == pytest.approx(2)
