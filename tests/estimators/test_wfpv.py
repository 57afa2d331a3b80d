"""Both WFPV estimators, and their steps, on signals whose rate is known."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import butter, detrend, sosfilt

from wearlab import InputError, estimate_hr
from wearlab.estimators import wfpv_viterbi
from wearlab.methods.heart_rate.by_name import find
from wearlab.methods.heart_rate.run import prepare, run
from wearlab.methods.heart_rate.signals import Example
from wearlab.methods.heart_rate.wfpv.bandspectra import band_transform, bin_centres
from wearlab.signal.viterbi import forward_scores, trace_back

both = pytest.mark.parametrize("method", ["wfpv", "wfpv_viterbi"])


def pulse(bpm, rate=100.0, seconds=60.0, harmonics=(1, 0.5, 0.2)):
    count = int(rate * seconds)
    phase = 2 * np.pi * np.cumsum(np.broadcast_to(bpm, count)) / 60 / rate
    wave = sum(size * np.sin(k * phase + k) for k, size in enumerate(harmonics, 1))
    return wave + np.random.default_rng(0).normal(0, 0.05, count)


def still(rate=100.0, seconds=60.0):
    return np.random.default_rng(1).normal([0, 3, 9.3], 0.05, (int(rate * seconds), 3))


def worst(table, bpm):
    return np.abs(table.bpm.to_numpy() - bpm).max()


@both
@pytest.mark.parametrize("acc", [None, still()], ids=["no acc", "still acc"])
@pytest.mark.parametrize("harmonics", [(1, 0.8, 0.5, 0.2), (1, 1.3, 0.7, 0.3), (1, 1.1, 1.1, 0.4)])
@pytest.mark.parametrize("bpm", [45, 72, 200])
def test_a_pulse_is_not_taken_for_its_harmonics(method, acc, harmonics, bpm):
    breathing = 2 * np.sin(2 * np.pi * 0.25 * np.arange(6000) / 100)
    ppg = pulse(bpm, harmonics=harmonics) + breathing
    assert worst(estimate_hr(ppg, 100, acc, method=method), bpm) < 1.5


@both
@pytest.mark.parametrize(
    ("rate", "acc_rate", "window", "step"),
    [
        (25, 25, 8, 2),
        (25, 5, 8, 0.5),
        (100, 249.46, 8, 1),
        (249.46, 32, 8, 1),
        (256, 256, 5, 3),
        (64, 32, 45, 5),
        (50, 50, 8, 10),
    ],
)
def test_motion_stronger_than_the_pulse_is_removed(method, rate, acc_rate, window, step):
    ppg = 1e6 + pulse(131, rate, harmonics=[1]) + pulse(84, rate, harmonics=[1.5])
    acc = still(acc_rate) + pulse(84, acc_rate, harmonics=[1])[:, None] * [3, 5, 2]
    table = estimate_hr(ppg, rate, acc, acc_rate=acc_rate, method=method, window=window, step=step)
    assert worst(table, 131) < 2


@both
def test_the_vocoder_uses_the_true_offsets_of_windows(method):
    # At 25.5 Hz, windows 1 s apart start 25 and 26 samples apart in turn.
    table = estimate_hr(pulse(170.6, 25.5), 25.5, method=method, step=1)
    assert worst(table[3:], 170.6) < 0.5


PULSE = pulse(77)
DIRTY = {
    "upside down": -PULSE,
    "clipped": np.clip(PULSE, -0.4, 0.4),
    "drops to a tenth": PULSE * np.repeat([1, 0.1, 1], 2000),
    "tiny units": PULSE * 1e-9,
    "dead channel": np.column_stack((np.full(6000, 4095.3), PULSE)),
    "opposed channels": np.column_stack((PULSE, -PULSE)),
    "10 s": PULSE[:1000],
    "one window": PULSE[:800],
}


@both
@pytest.mark.parametrize("kind", DIRTY)
def test_dirty_pulses(method, kind):
    assert worst(estimate_hr(DIRTY[kind], 100, method=method), 77) < 2


@both
@pytest.mark.parametrize("step", [1, 2])
@pytest.mark.parametrize(("before", "after"), [(70, 140), (140, 70), (60, 95)])
def test_the_first_window_after_a_gap_has_the_new_rate(method, step, before, after):
    ppg = pulse(np.repeat([before, after], 4500), seconds=90)
    ppg[4000:5000] = np.nan
    table = estimate_hr(ppg, 100, still(seconds=90), method=method, step=step)
    assert worst(table[table.end_s <= 40], before) < 1.5
    assert worst(table[table.start_s >= 50], after) < 1.5


@both
def test_a_leap_without_a_gap_is_followed(method):
    table = estimate_hr(pulse(np.repeat([65, 160], 6000), seconds=120), 100, method=method)
    assert worst(table[table.start_s >= 76], 160) < 1.5


@both
def test_quality_falls_with_noise(method):
    noisy = PULSE + np.random.default_rng(2).normal(0, 3, 6000) * np.repeat([0, 1], 3000)
    table = estimate_hr(noisy, 100, method=method).dropna()
    assert table.quality[table.end_s <= 30].min() > table.quality[table.start_s >= 30].median()


@given(st.integers(800, 12000))
def test_cutting_a_recording_short_changes_no_online_estimate(count):
    rng = np.random.default_rng(3)
    ppg = pulse(np.linspace(70, 150, 12000), seconds=120) + rng.normal(0, 1, 12000)
    ppg[5000:5100] = np.nan
    acc = rng.normal(0, 3, (12000, 3))
    whole = estimate_hr(ppg, 100, acc, method="wfpv", step=1)
    part = estimate_hr(ppg[:count], 100, acc[:count], method="wfpv", step=1)
    np.testing.assert_array_equal(part[["bpm", "quality"]], whole[["bpm", "quality"]][: len(part)])


def prepared(bpm, step=2.0):
    return prepare(find("wfpv_viterbi"), pulse(bpm), 100, None, None, 8.0, step, None)


def test_counted_transitions_reach_rates_that_no_reference_visited():
    reference = np.array([90, 90, np.nan, 90, 93, 300] + [np.nan] * 21)
    model = wfpv_viterbi.fit([Example(prepared(90)[0], reference, "a")])
    moves = model["bins_bpm"][np.argwhere(model["counts"])]
    np.testing.assert_allclose(moves, [[90, 90], [90, 93]], atol=0.75)
    counted = {"transitions": "counted"}
    assert worst(run(find("wfpv_viterbi"), *prepared(45), counted, model), 45) < 1.5
    with pytest.raises(InputError, match="another step"):
        run(find("wfpv_viterbi"), *prepared(45, step=1.0), counted, model)
    with pytest.raises(InputError, match="no recordings"):
        wfpv_viterbi.fit([])


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"transitions": "counted"}, "need a fitted model"),
        ({"transitions": "kernal"}, "Did you mean 'kernel'"),
        ({"as_published": 1}, "like its default"),
        ({"memory_s": -1}, "zero or more"),
    ],
)
def test_bad_parameters(parameters, message):
    with pytest.raises(InputError, match=message):
        estimate_hr(PULSE, 100, method="wfpv_viterbi", **parameters)


@pytest.mark.parametrize("hop", [0, 250])
def test_the_precomputed_transform_equals_filtering_and_a_dft(hop):
    values = pulse(77, 125, 10) + 500
    window = values[250:]
    transform = band_transform(125.0, 8.0, 1000, (60.0, 180.0), hop)
    filtered = sosfilt(butter(4, (0.4, 4), "bandpass", fs=125, output="sos"), detrend(window))
    expected = np.fft.rfft(filtered, 5120)[41:124] / 500
    np.testing.assert_allclose(bin_centres((60, 180), 8), np.arange(41, 124) * 125 * 60 / 5120)
    cosines, _ = transform.filtered(values[:, None], np.array([0, 250]))
    actual = transform.spectra(cosines)[1, 0]
    np.testing.assert_allclose(actual, expected, atol=2e-3)


@given(st.integers(0, 10_000))
def test_viterbi_finds_the_best_of_all_paths(seed):
    rng = np.random.default_rng(seed)
    emissions = rng.normal(size=(6, 3)).astype(np.float32)
    steps, resumes = rng.normal(size=(2, 3, 3)).astype(np.float32)
    usable, rows = np.array([True, True, False, True, True, False]), [0, 1, 3, 4]

    def total(p):
        moves = steps[p[0], p[1]] + resumes[p[1], p[2]] + steps[p[2], p[3]]
        return emissions[rows, p].sum() + moves

    path = trace_back(forward_scores(emissions, usable, steps, resumes), usable, steps, resumes)
    assert tuple(path[rows]) == max(itertools.product(range(3), repeat=4), key=total)
