import numpy as np
import pandas as pd
import pytest

from wearlab import InputError, eemd, estimate_hr
from wearlab.signal.decomposition.modes import rhythm_in_band


def pulse(bpm, rate_hz=100.0, seconds=40, seed=0):
    """A pulse with two harmonics, on breathing at 15 a minute and noise."""
    time_s = np.arange(round(seconds * rate_hz)) / rate_hz
    phase = 2 * np.pi * bpm / 60 * time_s
    beats = np.sin(phase) + 0.5 * np.sin(2 * phase + 1) + 0.2 * np.sin(3 * phase)
    noise = np.random.default_rng(seed).normal(0, 0.1, len(time_s))
    return beats + np.sin(2 * np.pi * 0.25 * time_s) + noise


def estimate(ppg, rate_hz=100.0, **settings):
    return estimate_hr(ppg, rate_hz, method="eemd_pca", **settings)


@pytest.mark.parametrize("seconds", [10, 40])
@pytest.mark.parametrize("rate_hz", [20, 249.46])
@pytest.mark.parametrize("bpm", [45, 58, 72, 95, 120, 150])
def test_one_right_rate_for_the_trial(bpm, rate_hz, seconds):
    table = estimate(pulse(bpm, rate_hz, seconds), rate_hz)
    np.testing.assert_allclose(table.bpm, bpm, atol=1)
    assert table.bpm.nunique() == 1
    assert table.quality.min() > 0.5


@pytest.mark.parametrize(
    "spoil",
    [
        lambda x: -x,
        lambda x: x + 1e7,
        lambda x: x * 1e-9,
        lambda x: np.clip(x, -0.8, 0.8),
        lambda x: x + np.linspace(0, 500, len(x)),
        lambda x: x * np.where(np.arange(len(x)) // 1500 == 1, 0.1, 1),
        lambda x: np.c_[x, -x],
        lambda x: np.c_[np.zeros_like(x), x, np.random.default_rng(1).normal(0, 50, len(x))],
    ],
    ids=["inverted", "offset", "tiny", "clipped", "drift", "faded", "opposed", "dead channels"],
)
def test_dirty_pulses(spoil):
    np.testing.assert_allclose(estimate(spoil(pulse(77))).bpm, 77, atol=1)


@pytest.mark.parametrize("filler", [np.nan, 0.0])
@pytest.mark.parametrize("first_s", [0, 15, 30])
def test_a_dead_stretch_costs_only_its_windows(filler, first_s):
    ppg = pulse(77) + 1e4
    ppg[100 * first_s : 100 * (first_s + 10)] = filler
    table = estimate(ppg)
    assert table.bpm[(table.end_s <= first_s) | (table.start_s >= first_s + 10)].notna().all()
    np.testing.assert_allclose(table.bpm.dropna(), 77, atol=1)


@pytest.mark.parametrize("seconds", [10, 40])
@pytest.mark.parametrize(("bpm", "side"), [(155, "above"), (200, "above"), (38, "below")])
def test_a_pulse_outside_the_band_gets_a_reason(bpm, side, seconds):
    table = estimate(pulse(bpm, seconds=seconds))
    assert table.bpm.isna().all()
    assert table.reason.str.contains(f"{side}|no mode").all()


def test_a_wider_band_reaches_200_bpm():
    np.testing.assert_allclose(estimate(pulse(200), bpm_range=(40, 220)).bpm, 200, atol=1)


def test_another_band_gives_the_breathing_rate():
    breathing = rhythm_in_band(eemd(pulse(72, 25, 60)), 25, (0.1, 0.75), 60)
    assert 60 * breathing.frequency_hz == pytest.approx(15, abs=0.3)


@pytest.mark.parametrize("record", ["01", "02", "05"])
def test_finger_ppg_agrees_with_the_bedside_monitor(public, record):
    stem = public("bidmc") / "bidmc_csv" / f"bidmc_{record}"
    ppg = pd.read_csv(f"{stem}_Signals.csv", skipinitialspace=True, nrows=60 * 125).PLETH
    monitor = pd.read_csv(f"{stem}_Numerics.csv", skipinitialspace=True, nrows=60).HR
    assert estimate(ppg, 125).bpm.median() == pytest.approx(monitor.mean(), abs=2)


@pytest.mark.parametrize("name", ["resample_hz", "segment_s", "trials"])
def test_bad_settings_are_named(name):
    with pytest.raises(InputError, match=name):
        estimate(pulse(72), **{name: 0})
