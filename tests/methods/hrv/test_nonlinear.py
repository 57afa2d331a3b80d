"""The measures that users of Kubios expect, against NeuroKit2."""

import neurokit2 as nk
import numpy as np
import pytest
from scipy.signal import lfilter

import wearlab


def beats_s(seed, count=350):
    swing_s = lfilter([1], [1, -0.6], np.random.default_rng(seed).uniform(-0.04, 0.04, count))
    return np.cumsum(0.85 + swing_s)


@pytest.mark.parametrize("seed", range(3))
def test_each_measure_is_neurokits(seed):
    time_s = beats_s(seed)
    [ours] = wearlab.hrv(time_s, window=305).itertuples()
    rr_ms = 1e3 * np.diff(time_s)
    entropy, _ = nk.entropy_sample(rr_ms, dimension=2, tolerance=0.2 * rr_ms.std(ddof=1))
    alpha1, _ = nk.fractal_dfa(rr_ms, scale=np.arange(4, 17), overlap=False)
    assert ours.edited_pct == 0
    assert (ours.sample_entropy, ours.dfa_alpha1) == pytest.approx((entropy, alpha1), rel=1e-3)
    theirs = nk.hrv_time({"RRI": rr_ms, "RRI_Time": time_s[1:]})
    assert ours.pnn50_pct == pytest.approx(theirs.HRV_pNN50[0], rel=0.005)  # it divides by n
    across, along = np.diff(rr_ms) / 2**0.5, (rr_ms[1:] + rr_ms[:-1]) / 2**0.5
    assert ours.sd1_ms == pytest.approx(across.std(ddof=1))
    assert ours.sd2_ms == pytest.approx(along.std(ddof=1), rel=0.01)


def test_lf_over_hf_is_the_ratio_of_two_known_waves():
    time_s = [0.0]
    while time_s[-1] < 300:
        slow, quick = np.sin(2 * np.pi * np.array([0.1, 0.25]) * time_s[-1])
        time_s.append(time_s[-1] + 0.8 + 0.04 * slow + 0.02 * quick)
    assert wearlab.hrv(time_s).lf_hf[0] == pytest.approx(4, rel=0.03)


def test_a_missed_beat_counts_as_edited_and_a_short_window_says_what_it_lacks():
    [row] = wearlab.hrv(np.delete(beats_s(0, 70), 30), window=60).itertuples()
    assert 1 < row.edited_pct < 5 and row.sd1_ms > 0
    assert np.isnan(row.sample_entropy) and "100 normal intervals" in row.nonlinear_reason
