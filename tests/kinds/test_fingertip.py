from functools import cache, partial

import numpy as np
import pytest

import wearlab
from companion_study import run_study
from wearlab.cohort import Exclusion, Signal, Trial
from wearlab.datasets import mths
from wearlab.kinds.fingertip import study as fingertip
from wearlab.kinds.fingertip.tables import (
    BREATH_SCORES,
    INTERVAL_SCORES,
    INTERVALS,
    RECORDINGS,
    SCORES,
    WINDOWS,
)
from wearlab.physiology.finger_pulse import best_channel, paired_intervals
from wearlab.plugins import DATASETS
from wearlab.stream import timed

COLOURS = ("red", "green", "blue")
# About 75 bpm, swayed by 15 breaths a minute and by chance.
RR_S = 0.8 + 0.05 * np.sin(2 * np.pi * np.arange(80) / 5)
RR_S += np.random.default_rng(0).normal(0, 0.01, 80)
BEATS_S = np.cumsum(RR_S)


def colours(time_s, pulsing):
    age_s = np.maximum(time_s[:, None] - BEATS_S - 0.2, 0)
    values = np.random.default_rng(1).normal(40, 0.02, (len(time_s), 3))
    values[:, (pulsing + 1) % 3] = 0
    values[:, pulsing] -= 100 * (age_s**2 * np.exp(-age_s / 0.09)).sum(axis=1)
    return values


def run(load, subjects, folder):
    return run_study(fingertip, load, subjects, folder, {})


def made_up(subject):
    time_s = np.cumsum(np.random.default_rng(2).uniform(0.025, 0.045, 1800))
    values = np.zeros((1800, 3)) if subject == "dark" else colours(time_s, 2)
    yield Signal("1", "phone", "finger", timed("ppg", 100 + time_s, values, COLOURS))
    yield Signal("1", "strap", "chest", timed("rr", 102 + BEATS_S, RR_S), "reference")
    breaths = timed("breaths", np.arange(100, 164, 4), np.ones(16))
    yield Signal("1", "band", "chest", breaths, "reference")
    yield Trial("1", "1", "rest", 100, 160)
    if subject == "listed":
        yield Exclusion("withdrew", stage="sheet")


@pytest.mark.parametrize("pulsing", range(3))
def test_the_pulsing_channel_beats_an_empty_and_a_noisy_one(pulsing):
    channel, rates = best_channel(colours(np.arange(900) / 30, pulsing), 30)
    assert channel == pulsing
    assert rates.bpm.median() == pytest.approx(75, abs=1.5)


def test_intervals_are_paired_across_a_lag_and_a_gap():
    seen = np.r_[0:30, 35:80]
    paired = paired_intervals(BEATS_S[seen] + 2.3, RR_S[seen], BEATS_S, RR_S)
    assert (paired[seen] == RR_S[seen]).all()
    assert np.isnan(paired[30:35]).all()


def test_known_rates_are_found_in_uneven_frames(tmp_path):
    found = run(made_up, ["clean", "listed"], tmp_path)
    assert found[RECORDINGS][["subject", "channel"]].to_numpy().tolist() == [["clean", "blue"]]
    assert found[SCORES].mae_bpm.item() < 1.5
    assert found[INTERVAL_SCORES].mae_ms.item() < 10
    assert found[INTERVAL_SCORES].coverage.item() > 0.9
    assert found[BREATH_SCORES].mae_per_min.lt(1).tolist() == [True, True]


def test_a_dark_clip_gets_a_reason_and_counts_as_a_miss(tmp_path):
    found = run(made_up, ["dark"], tmp_path)
    assert found[WINDOWS].bpm.isna().all()
    assert set(found[WINDOWS].reason) == {"flat signal"}
    assert found[INTERVALS].empty
    assert found[SCORES][["coverage", "within_5_recordings"]].to_numpy().tolist() == [[0, 0]]


def missed(name, figure):
    reason = f"{figure}: see Limits in docs/studies/fingertip.md"
    return pytest.param(name, marks=pytest.mark.xfail(strict=True, reason=reason))


@pytest.fixture(scope="module")
def studied(public, tmp_path_factory):
    @cache
    def study(name):
        dataset = DATASETS.load(name)
        load = partial(dataset.load, public(name))
        return run(load, list(dataset.subjects()), tmp_path_factory.mktemp(name))

    return study


@pytest.mark.parametrize(
    "name",
    [
        "welltory-ppg",
        "oximetry-phone-cam",
        missed("mths", "2.11 bpm"),
        missed("covital-fingertip-video", "2.41 bpm"),
    ],
)
def test_the_median_error_is_under_2_bpm(name, studied):
    scores = studied(name)[SCORES]
    assert scores.coverage.item() > 0.9
    assert scores.median_error_bpm.item() < 2


@pytest.mark.parametrize(
    ("name", "count", "close"), [("mths", 30, 24), ("covital-fingertip-video", 1, 1)]
)
def test_no_recording_is_dropped_and_most_agree_with_the_oximeter(name, count, close, studied):
    scores = studied(name)[SCORES]
    assert scores.recordings.item() == count
    assert scores.coverage.item() > 0.9
    assert scores.within_5_recordings.item() >= close / count


def test_pulse_intervals_follow_a_chest_strap(studied):
    scores = studied("welltory-ppg")[INTERVAL_SCORES]
    assert scores.median_error_ms.item() < 1000 / 30 / 2  # half a frame
    assert scores.coverage.item() > 0.85


@pytest.fixture(scope="module")
def mths_errors_bpm(public):
    errors = []
    for subject in mths.subjects():
        rgb, labels, *_ = mths.load(public("mths"), subject)
        rates = wearlab.estimate_hr(rgb.stream.values, 30)
        errors.append(abs(rates.bpm.median() - np.nanmedian(labels.stream.values)))
    return np.array(errors)


@pytest.mark.xfail(strict=True, reason="80%: see Limits in docs/studies/fingertip.md")
def test_nine_in_ten_mths_recordings_are_within_5_bpm(mths_errors_bpm):
    assert np.mean(mths_errors_bpm <= 5) >= 0.9


def test_no_fewer_mths_recordings_are_within_5_bpm_than_documented(mths_errors_bpm):
    assert np.sum(mths_errors_bpm <= 5) >= 24
