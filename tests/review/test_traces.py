"""Decimation loses no spike, and draws no line across a gap."""

import numpy as np
import pytest

from companion_study import shard_of
from wearlab.cohort import Signal
from wearlab.review.traces import BINS, Traces, broken_at_gaps
from wearlab.stream import sampled


@pytest.mark.parametrize("view_s", [(0, 10_000), (4000, 6000), (4999, 5001)])
def test_one_sample_stands_out_at_any_zoom(tmp_path, view_s):
    values = np.sin(np.arange(640_000) / 10)
    values[320_003], values[320_010] = 9, -7
    signals = [Signal("1", "band", "wrist", sampled("ppg", 64, values))]
    store = shard_of(lambda _: signals, ["A"], tmp_path, derived="").store
    time_s, shown = Traces().of(store, store.in_session("A", "1")[0], view_s)
    assert (shown.min(), shown.max()) == (-7, 9) and len(time_s) <= 2 * BINS + 6
    assert time_s[shown.argmax()] == pytest.approx(320_003 / 64, abs=np.ptp(view_s) / 500)


def test_a_gap_breaks_the_line():
    _, values = broken_at_gaps((np.array([0.0, 1, 60, 61]), np.ones(4)), 1, (0, 100))
    assert np.isnan(values).tolist() == [False, False, True, False, False]
