import numpy as np
import pytest

import known_responses as known
from wearlab import InputError, decompose_eda

ONSETS_S, AMPLITUDES_US = [20, 60, 63, 100, 150], [0.3, 0.4, 0.2, 0.03, 1.0]


def skin(rate, level_us=2.0, onsets_s=ONSETS_S, amplitudes_us=AMPLITUDES_US):
    time_s = np.arange(int(200 * rate)) / rate
    eda_us = level_us + 0.0005 * time_s + np.random.default_rng(0).normal(0, 0.001, len(time_s))
    for onset_s, amplitude_us in zip(onsets_s, amplitudes_us, strict=True):
        after_s = (time_s - onset_s).clip(0)
        eda_us += amplitude_us * (np.exp(-after_s / 4) - np.exp(-after_s)) / 0.4725
    return eda_us


@pytest.mark.parametrize("rate", [2, 3.999, 4, 5, 15.5, 1000])
@pytest.mark.parametrize("level_us", [0.05, 12])
def test_known_responses_are_found_at_any_rate_and_level(rate, level_us):
    eda_us = skin(rate, level_us)
    parts = decompose_eda(eda_us, rate)
    assert parts.usable.all() and np.allclose(parts.tonic + parts.phasic, eda_us)
    assert np.abs(parts.tonic - skin(rate, level_us, [], [])).max() < 0.03
    assert list(parts.responses.onset_s) == pytest.approx(ONSETS_S, abs=1)
    assert list(parts.responses.peak_s - 1.85) == pytest.approx(ONSETS_S, abs=known.TOLERANCE_S)
    assert list(parts.responses.amplitude_us) == pytest.approx(AMPLITUDES_US, rel=0.2)


def test_a_response_without_a_trough_of_its_own_is_found():
    found = decompose_eda(skin(4, 2, [20, 25], [1, 0.1]), 4).responses
    assert list(found.onset_s) == pytest.approx([20, 25], abs=1)


@pytest.mark.parametrize("rate", [4, 32])
@pytest.mark.parametrize(
    ("change_us", "length_s"), [(np.nan, 9), (-2.05, 9), (-0.5, 1), (0.3, 0.25), (0.3, 160)]
)
def test_gaps_lost_contact_spikes_and_steps_are_marked(rate, change_us, length_s):
    eda_us = skin(rate)
    eda_us[40 * rate + 3 :][: int(length_s * rate)] += change_us
    parts = decompose_eda(eda_us, rate)
    assert not parts.usable[40 * rate + 3] and parts.usable.mean() > 0.9
    assert (np.isfinite(parts.tonic) == parts.usable).all()
    assert list(parts.responses.onset_s) == pytest.approx(ONSETS_S, abs=1)


def test_single_lost_samples_hide_no_response():
    eda_us = skin(4)
    eda_us[83::40] = np.nan
    assert len(decompose_eda(eda_us, 4).responses) == len(ONSETS_S)


@pytest.mark.parametrize(
    "eda_us",
    [*known.dead_sensors(), np.full(999, 3.0), np.full(99, np.nan), [], [1], [1] * 9, [1, 2, 3]],
)
@pytest.mark.parametrize("rate", [1, 4, 32])
def test_a_dead_sensor_or_a_scrap_has_no_responses(eda_us, rate):
    parts = decompose_eda(eda_us, rate)
    assert parts.responses.empty and len(parts.usable) == len(parts.tonic) == len(eda_us)


@pytest.mark.parametrize(
    ("eda", "rate"), [(np.ones((9, 2)), 4), ("a", 4), (1, 4), ([1], 0.2), ([1], None)]
)
def test_bad_input_is_refused(eda, rate):
    with pytest.raises(InputError):
        decompose_eda(eda, rate)


def test_on_real_quiet_eda_it_is_not_below_neurokit2(public):
    pytest.importorskip("neurokit2")
    cases = known.cases("stress-predict", public("stress-predict"))
    truths = [truth for _, truth, _ in cases]
    # The best of its settings in benchmarks/eda.py.
    peer = [known.neurokit2(eda_us, rate, 1, "highpass", "neurokit") for eda_us, _, rate in cases]
    peer_f1 = known.f1([rows[rows.amplitude_us >= 0.015] for rows in peer], truths)
    assert known.f1([known.ours(eda_us, rate) for eda_us, _, rate in cases], truths) > peer_f1 > 0.8
