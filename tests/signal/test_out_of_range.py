"""A heart outside a method's range gets no plausible wrong rate."""

import numpy as np
import pytest

import wearlab
from wearlab.methods.beats.ecg import UnusableEcgWarning


def train(bpm, rate_hz, duration_s, *waves):
    """Each wave is a Gaussian: its height, and its delay and width in seconds."""
    time_s = np.arange(duration_s * rate_hz) / rate_hz
    since_s = time_s[:, None] - np.arange(0.3, duration_s, 60 / bpm)
    shape = sum(a * np.exp(-(((since_s - at) / width) ** 2) / 2) for a, at, width in waves)
    return shape.sum(axis=1) + np.random.default_rng(0).normal(0, 0.01, len(time_s))


@pytest.mark.parametrize(("bpm", "declined"), [(25, True), (31, True), (37, False), (60, False)])
def test_a_pulse_below_the_range_is_declined(bpm, declined):
    ppg = train(bpm, 32, 40, (1, 0, 0.16), (0.35, 0.7, 0.2))
    assert set(wearlab.estimate_hr(ppg, 32).reason) == {"pulse below 35 bpm" if declined else ""}


def test_deep_breathing_is_no_slow_pulse():
    ppg = train(70, 32, 40, (1, 0, 0.1)) + 5 * np.sin(np.pi * np.arange(1280) / 32)
    assert set(wearlab.estimate_hr(ppg, 32).reason) == {""}


@pytest.mark.parametrize("bpm", [300, 330, 450, 600])
def test_beats_too_fast_to_tell_apart_are_warned_of(bpm):
    with pytest.warns(UnusableEcgWarning):
        assert not len(wearlab.detect_beats(train(bpm, 500, 8, (1, 0, 0.008)), 500))


def test_a_racing_episode_is_warned_of_and_the_beats_around_it_are_kept():
    calm = train(75, 500, 8, (1, 0, 0.008))
    with pytest.warns(UnusableEcgWarning, match="too fast"):
        beats_s = wearlab.detect_beats(np.r_[calm, train(320, 500, 5, (1, 0, 0.008)), calm], 500)
    assert not ((beats_s > 8) & (beats_s < 13)).any()
    assert np.sum((beats_s < 6) | (beats_s > 15)) == 8 + 7
