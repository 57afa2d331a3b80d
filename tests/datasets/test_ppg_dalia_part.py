import numpy as np
import pytest

import wearlab
from wearlab.datasets import ppg_dalia_part
from wearlab.recording.series import Labels


@pytest.fixture(scope="module")
def streams(public):
    *signals, _ = ppg_dalia_part.load(public("ppg-dalia-part"), "S14")
    return [signal.stream for signal in signals]


def test_every_window_of_the_file_is_in_the_joined_signals(public, streams):
    with np.load(public("ppg-dalia-part") / "S14.npz") as file:
        ppg, acc_g = file["ppg"], file["acc"]
    assert len(streams[0].time) == 2 * len(streams[1].time) == 64 * (6 + 2 * len(ppg))
    for k in (0, 1, 2000, len(ppg) - 1):
        np.testing.assert_array_equal(streams[0].values[128 * k :][:512, 0], ppg[k])
        np.testing.assert_allclose(streams[1].values[64 * k :][:256] / 9.80665, acc_g[k], 1e-6)


def test_the_labels_fit_the_pulse_within_a_step_of_where_they_are_put(streams):
    ppg, _, labels = streams
    rows = wearlab.estimate_hr(ppg.values[: 64 * 1800], 64, method="fft_peak")

    def labelled(shift_s):
        starts_s = rows.start_s.to_numpy() + shift_s
        return Labels(labels.time, labels.values[:, 0], 2).mean(starts_s, 8)

    assert np.isnan(labelled(0)).nonzero()[0].tolist() == [0, 1, 2]
    best_s = min(range(-8, 9, 2), key=lambda s: (rows.bpm - labelled(s)).abs().median())
    assert abs(best_s) <= 2  # one step; the file has them three steps away
