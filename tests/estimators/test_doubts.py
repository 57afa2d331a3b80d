"""Signals on which a tracker is sure and wrong, and look-alikes that keep their quality."""

import numpy as np
import pytest
import wfdb

import wearlab
from wearlab.methods.camera.finger_pulse import best_channel
from wearlab.methods.heart_rate.by_name import find
from wearlab.methods.heart_rate.hmm.doubts import doubted
from wearlab.methods.heart_rate.run import prepare

RATE_HZ, DURATION_S = 50, 40
TIME_S = np.arange(DURATION_S * RATE_HZ) / RATE_HZ
modes = pytest.mark.parametrize("causal", [False, True])


def noise(sd, *columns, seed=0):
    return np.random.default_rng(seed).normal(0, sd, (len(TIME_S), *columns))


def pulses(rr_s, heights=1.0, width_s=0.07):
    """Intervals and heights repeat. Each beat has a steep rise and a dicrotic wave."""
    beats_s = np.cumsum(np.resize(rr_s, 250)) - 2
    since = (TIME_S[:, None] - beats_s).clip(0) / width_s
    waves = since**2 * np.exp(-since) + 0.12 * np.exp(-((since - 5.5) ** 2) / 2)
    return 2 * waves @ np.resize(heights, 250) + noise(0.01)


def breathing(per_min, inhaling=0.35):
    return np.interp(TIME_S * per_min / 60 % 1, [0, inhaling, 1], [0, 1, 0]) + noise(0.01)


def swing(per_min):
    phase = 2 * np.pi * per_min / 60 * TIME_S + 0.5 * np.sin(0.3 * TIME_S)
    acc = np.column_stack([4 * np.sin(phase), 2 * np.cos(phase), 9.8 + np.sin(2 * phase)])
    return np.tanh(1.5 * np.sin(phase - 0.6) + 0.4), acc + noise(0.05, 3)


def judged(ppg, bpm, causal, acc=None, window=8, step=2):
    """What the rules make of a tracker that is sure of ``bpm``, whatever model is shipped."""
    signals, _ = prepare(find("spectral_hmm"), ppg, RATE_HZ, acc, None, window, step, None)
    count = len(signals.starts_s)
    return doubted(signals, np.full(count, float(bpm)), signals.usable * 1.0, causal)


FIBRILLATION = np.random.default_rng(1).lognormal(0, 0.3, 250)
BREATH = np.sin(2 * np.pi * np.arange(250) / 4.6)
AMISS = {  # the signal, a rate that it could be read as, and the most quality that it may keep
    "slow": (pulses(60 / 32), 160, 0.5),
    "fast": (pulses(60 / 240, width_s=0.03), 120, 0.5),
    "bigeminy": (pulses([1.05, 0.55], [1, 0.3]), 37.5, 0.7),
    "faint bigeminy": (pulses([1.1, 0.6], [1, 0.1]), 35.3, 0.7),
    "trigeminy": (pulses([1.0, 0.75, 0.5], [1, 1, 0.2]), 53, 0.7),
    "slow fibrillation": (pulses(FIBRILLATION), 60, 0.7),
    "fast fibrillation": (pulses(0.45 * FIBRILLATION, width_s=0.045), 133, 0.7),
    "slow breathing": (breathing(12), 48, 0.5),
    "breathing": (breathing(24), 48, 0.5),
    "fast breathing": (breathing(38), 38, 0.5),
}
SOUND = {
    "slow": (pulses(60 / 40), 40),
    "fast": (pulses(60 / 210, width_s=0.03), 210),
    "sinus arrhythmia": (pulses(1 + 0.15 * BREATH), 60),
    "under deep breaths": (pulses(60 / 66) + 5 * breathing(22), 66),
}


@modes
@pytest.mark.parametrize("name", AMISS)
def test_a_misleading_signal_loses_its_quality(name, causal):
    ppg, bpm, most = AMISS[name]
    assert np.mean(judged(ppg, bpm, causal)[1] < most) > 0.85


@modes
@pytest.mark.parametrize("name", SOUND)
def test_a_sound_pulse_keeps_it(name, causal):
    assert judged(*SOUND[name], causal)[1].min() == 1


@modes
def test_a_band_off_the_wrist_is_told_from_a_faint_pulse_under_the_same_swing(causal):
    artefact, acc = swing(85)
    assert judged(artefact + noise(0.05), 85, causal, acc)[1].max() < 0.5
    assert judged(artefact + 0.4 * pulses(60 / 132), 132, causal, acc)[1].min() == 1


@pytest.mark.parametrize(("window", "step"), [(8, 2), (5, 1), (12, 7)])
def test_a_causal_verdict_reads_nothing_after_its_window(window, step):
    first, later = pulses(0.8), AMISS["fast"][0]
    same, changed = (
        judged(ppg, 75, True, None, window, step)[1]
        for ppg in (first, np.where(TIME_S < 20, first, later))
    )
    ended = np.arange(len(same)) * step + window <= 20
    assert np.array_equal(same[ended], changed[ended])
    assert (same[-1], changed[-1]) == (1, 0)


@pytest.mark.parametrize(("name", "reason"), [("slow", "below 35"), ("fast", "above 220")])
def test_a_pulse_out_of_range_is_declined_with_its_reason(name, reason):
    assert set(wearlab.estimate_hr(AMISS[name][0], RATE_HZ).reason) == {f"pulse {reason} bpm"}


def test_a_noisy_colour_does_not_hide_paired_beats():
    colours = AMISS["faint bigeminy"][0][:, None] + noise(1, 2, seed=1) * [0.01, 0.2]
    assert best_channel(colours, RATE_HZ)[1].quality.max() < 0.7


@pytest.mark.parametrize(
    ("record", "start_s", "sound"), [(100, 300, True), (203, 320, False), (207, 150, False)]
)
def test_pulses_at_annotated_beats(public, record, start_s, sound):
    """Sinus rhythm, atrial fibrillation and ventricular bigeminy."""
    marks = wfdb.rdann(str(public("mitdb") / str(record)), "atr")
    kept = np.isin(marks.symbol, list("NLRAaV")) & (marks.sample > 360 * start_s)
    heights = np.where(np.array(marks.symbol)[kept] == "V", 0.5, 1)[1:]
    ppg = pulses(np.diff(marks.sample[kept]) / 360, heights)
    assert np.mean((wearlab.estimate_hr(ppg, RATE_HZ).quality > 0.7) == sound) > 0.85
