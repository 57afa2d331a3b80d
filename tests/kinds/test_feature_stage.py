"""The feature stage, from stored streams whose content is known."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from companion_study import shard_of
from wearlab.cohort import Exclusion, Signal, Trial
from wearlab.designs.classification.tables import FEATURES
from wearlab.errors import InputError
from wearlab.kinds.screening.measure import example_trace, measure
from wearlab.store.tables import EXCLUSIONS
from wearlab.stream import timed

THESIS = {
    "signals": {"acc": {"kind": "acc"}, "gyro": {"kind": "gyro"}},
    "rate_hz": 100,
    "lowpass_hz": 20,
    "phases": {
        "initial": {"feature_set": "signal", "span_s": [0, 30]},
        "sustained": {"feature_set": "signal", "span_s": [130, 150]},
        "motion": {"feature_set": "motion", "span_s": [0, 150]},
    },
}
TASK = Trial("1", "1", "task", 50, 200)


def stored(folder, subjects):
    return shard_of(lambda subject: iter(subjects[subject]), list(subjects), folder)


def extract(shard, settings):
    tables = measure(shard, settings)
    return tables[FEATURES], tables[EXCLUSIONS]


def head(keep=lambda time_s: time_s >= 0, site="head", gain=1.0):
    """3 Hz, then 7 Hz from 100 s on, beside a 96 Hz hum that would alias to 4 Hz."""
    time_s = np.arange(0, 150, 1 / 299.3)
    time_s = time_s[keep(time_s)]
    wave = np.sin(2 * np.pi * np.where(time_s < 100, 3, 7) * time_s)
    size = 9.81 + gain * (wave + 2 * np.sin(2 * np.pi * 96 * time_s))
    axes = np.outer(size, [0.6, 0, 0.8])
    return [Signal("1", "imu", site, timed(kind, 50 + time_s, axes)) for kind in ("acc", "gyro")]


@pytest.mark.parametrize(
    "signals",
    [head(), head(lambda t: (t < 10) | (t > 10.5)), head(lambda t: t < 9) + head(lambda t: t >= 9)],
    ids=["whole", "small gap", "two files"],
)
def test_the_thesis_features(tmp_path, signals):
    features, exclusions = extract(stored(tmp_path, {"a": [TASK, *signals]}), THESIS)
    assert exclusions.empty and features.feature.is_unique
    assert features.groupby("phase").size().to_dict() == dict(initial=58, sustained=58, motion=16)
    value = features.set_index("feature").value
    assert (value.initial_acc_peak1_hz, value.sustained_gyro_peak1_hz) == (3, 7)
    assert value.initial_acc_mean == approx(9.81, abs=0.02)
    assert value["initial_acc_power_1.5_5_hz"] == approx(0.5, rel=0.03)


def test_resampling_alone_does_not_alias(tmp_path):
    features, _ = extract(stored(tmp_path, {"a": [TASK, *head()]}), THESIS | {"lowpass_hz": None})
    assert features.set_index("feature").value.initial_acc_sd == approx(0.5**0.5, rel=0.01)


def test_each_unusable_subject_has_a_reason_and_no_rows(tmp_path):
    faults = {
        "no recording": [TASK, head()[0]],
        "no trial": head(),
        "too short": [TASK, *head(lambda t: t < 149)],
        "ends at 140": [replace(TASK, end_s=190), *head()],
        "flat": [TASK, *head(gain=0)],
        "is missing": [TASK, *head(lambda t: (t < 135) | (t > 138))],
        "Name the site": [TASK, *head(), *head(site="waist")],
        "no recording of acc": [TASK, *head(), Exclusion("loose", site="head", stage="sheet")],
        "sheet of exclusions": [TASK, *head(), Exclusion("withdrew", stage="sheet")],
    }
    features, exclusions = extract(stored(tmp_path, faults | {"ok": [TASK, *head()]}), THESIS)
    assert set(features.subject) == {"ok"}
    assert list(exclusions.subject) == sorted(faults) and set(exclusions.stage) == {"features"}
    assert all(row.subject in row.reason for row in exclusions.itertuples())


def test_named_trials_and_sites(tmp_path):
    tasks = [Trial("1", "1", "rest", 50, 59.76), Trial("1", "reach", "", 160, 169.76)]
    settings = {
        "signals": {"left": {"kind": "gyro", "site": "left"}},
        "lowpass_hz": 20,
        "phases": {"task": {"feature_set": "signal", "trials": ["rest", "reach"]}},
    }
    subject = [*tasks, *head(site="left"), *head(site="right", gain=0)]
    value = extract(stored(tmp_path, {"a": subject}), settings)[0].set_index("feature").value
    peaks_hz = [value.task_rest_left_peak1_hz, value.task_reach_left_peak1_hz]
    assert len(value) == 58 and peaks_hz == approx([3, 7], abs=0.04)


def test_counts_reach_the_feature_set_unchanged(tmp_path):
    counts = np.random.default_rng(0).poisson(1, 5 * 1440) * 100.0
    stream = timed("activity", 1e9 + 60 * np.arange(len(counts)), counts)
    subject = [Trial("1", "1", "", 1e9, stream.time[-1]), Signal("1", "watch", "wrist", stream)]
    phases = {"days": {"feature_set": "daily_rhythm", "span_s": [0, 5 * 86_400]}}
    settings = {"signals": {"counts": {"kind": "activity"}}, "phases": phases}
    value = extract(stored(tmp_path, {"a": subject}), settings)[0].set_index("feature").value
    assert value.days_counts_zero_share == approx(np.mean(counts == 0), abs=1e-3)
    assert value.days_counts_mean == approx(counts.mean(), rel=1e-3)


def test_a_misspelt_parameter_stops_the_study(tmp_path):
    phases = {"all": {"feature_set": "motion", "parameters": {"smoothing": 1}}}
    with pytest.raises(InputError, match="smoothing_s"):
        extract(stored(tmp_path, {"a": [TASK, *head()]}), THESIS | {"phases": phases})


def test_the_example_trace(tmp_path):
    trace = example_trace(stored(tmp_path, {"a": [TASK], "b": [TASK, *head()]}), THESIS)
    assert len(trace) == 3000 and set(trace.subject + trace.signal) == {"bacc"}
    early = trace[trace.time_s.between(1, 99)]
    assert early.value.to_numpy() == approx(9.81 + np.sin(6 * np.pi * early.time_s), abs=0.01)
    assert example_trace(stored(tmp_path, {"a": [TASK]}), THESIS).empty
