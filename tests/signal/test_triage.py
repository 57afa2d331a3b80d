import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from synthetic import NOISES, noise, ppg, sine
from wearlab.cohort import Signal
from wearlab.datasets import bami1, spc2015, wrist_ppg_exercise
from wearlab.signal.triage import decline_reasons
from wearlab.signal.windows import covered_s, window_starts

both_ways = pytest.mark.parametrize("causal", [False, True], ids=["offline", "causal"])


def reasons(values, rate_hz=100.0, causal=False, window_s=8.0):
    starts_s = window_starts(covered_s(len(values), rate_hz), window_s, 2.0)
    channels = values.reshape(len(values), -1)
    return decline_reasons(channels, rate_hz, starts_s, window_s, causal=causal)


@both_ways
@pytest.mark.parametrize("kind", NOISES)
@pytest.mark.parametrize("rate_hz", [25.0, 64.0, 256.0])
def test_noise_is_declined(kind, rate_hz, causal):
    for seed, duration_s in enumerate([10, 10, 10, 300]):
        values = 1000 + noise(kind, int(duration_s * rate_hz), seed)
        assert "" not in reasons(values, rate_hz, causal)


@pytest.mark.parametrize("window_s", [2.0, 4.0, 40.0, 120.0])
def test_other_window_lengths(window_s):
    assert set(reasons(noise("pink", 30000), window_s=window_s)) == {"noise only"}
    assert set(reasons(ppg(duration_s=120), window_s=window_s)) == {""}


def test_noise_with_holes_spikes_drift_or_hum_is_still_noise():
    white = noise("white", 12000)
    holes = np.where(np.arange(12000) % 500 < 20, np.nan, white)
    spikes = white + 40 * (np.arange(12000) % 731 == 0)
    for values in (holes, spikes, white + 50 * sine(3, 120), white + 20 * sine(2400, 120)):
        assert set(reasons(values)) == {"noise only"}


@both_ways
@pytest.mark.parametrize("kind", NOISES)
def test_noise_inside_a_good_recording(kind, causal):
    values = ppg(duration_s=90)
    values[3000:6000] = noise(kind, 3000)
    found = reasons(values, causal=causal)
    assert set(found[15:27]) == {"noise only"}
    assert set(found[:12]) | set(found[30:]) == {""}


@pytest.mark.parametrize(
    "values",
    [
        0.3 + np.spacing(0.3) * np.round(noise("white", 3000)),
        np.linspace(-5, 17, 3000),
        1000 + np.spacing(np.float32(1000)) * (sine(70, 30) > 0).astype(float),
        np.linspace(1, 17, 3000).astype(np.float32).astype(float),
        np.exp(-np.arange(3000) / 1000),
        sine(6, 30),
    ],
    ids=["rounding", "ramp", "float32 rounding", "float32 ramp", "decay", "slow wave"],
)
def test_flat_signals(values):
    assert set(reasons(values)) == {"flat signal"}


@both_ways
@pytest.mark.parametrize(("filler", "reason"), [(np.nan, "missing samples"), (4.0, "flat signal")])
def test_exactly_the_windows_that_touch_a_stretch_are_lost(filler, reason, causal):
    values = ppg()
    values[2000:3000] = filler
    assert reasons(values, causal=causal).tolist() == [""] * 7 + [reason] * 8 + [""] * 12


def test_holes_are_bridged_unless_there_are_many():
    values, chance = ppg(), np.random.default_rng(0).uniform(size=6000)
    assert set(reasons(np.where(chance < 0.1, np.nan, values))) == {""}
    assert set(reasons(np.where(chance < 0.6, np.nan, values))) == {"missing samples"}


def test_channels_cover_for_each_other():
    values = np.column_stack((noise("white", 6000), ppg(), ppg(seed=1)))
    values[1000:2000, 1], values[4000:5000, 2] = np.nan, 0.0
    assert set(reasons(values)) == {""}


@both_ways
@pytest.mark.parametrize("bpm", [40, 75, 200])
def test_a_sine_in_noise_of_equal_power_stays(bpm, causal):
    assert set(reasons(np.sqrt(2) * sine(bpm) + noise("white", 6000), causal=causal)) == {""}


def test_a_pulse_stays_under_a_spike_a_step_drift_or_heavy_clipping():
    at, pulse = np.arange(6000), ppg()
    buried = [pulse + 500 * (at == 3050), pulse + 200 * (at > 3050), pulse + 100 * sine(5)]
    for values in [*buried, np.minimum(ppg(40), -0.3)]:
        assert set(reasons(values)) == {""}


@given(st.integers(0, 10**6), st.integers(800, 6000))
def test_causal_verdicts_ignore_what_comes_later(seed, count):
    rng = np.random.default_rng(seed)
    values = np.column_stack([0.2 * ppg() + noise("white", 6000, seed + k) for k in range(2)])
    for start in [*rng.integers(0, 6000, 6), count - 30, count // 200 * 200 - 10]:
        values[start : start + rng.choice([1, 20, 160, 400]), rng.integers(2)] = rng.choice(
            [np.nan, 1.0]
        )
    part = reasons(values[:count], causal=True)
    assert part.tolist() == reasons(values, causal=True)[: len(part)].tolist()


@both_ways
@pytest.mark.parametrize("dataset", [spc2015, bami1, wrist_ppg_exercise])
def test_real_exercise_ppg_stays(public, dataset, causal):
    folder = public(dataset.__name__.split(".")[-1].replace("_", "-"))
    items = (item for subject in dataset.subjects() for item in dataset.load(folder, subject))
    streams = [i.stream for i in items if isinstance(i, Signal) and i.stream.kind == "ppg"]
    found = [reasons(s.values, round(1 / np.median(np.diff(s.time)), 3), causal) for s in streams]
    assert np.mean(np.concatenate(found) == "") >= 0.995
