import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wearlab.kinds.heart_rate import summarise
from wearlab.kinds.heart_rate.learning import assign_folds
from wearlab.kinds.heart_rate.score import score_recordings
from wearlab.signal.grid import regularise, sampling_rate
from wearlab.signal.rates import mean_in_windows, rate_from_beats

NAN = np.nan


def windows(estimate, reference, subject="a", trial="1", method="m"):
    keys = dict.fromkeys(["device", "site", "session", "activity", "reason"], "x")
    values = {"estimate_bpm": np.array(estimate, float), "reference_bpm": reference}
    return pd.DataFrame(keys | values | {"subject": subject, "trial": trial, "method": method})


def test_a_declined_window_keeps_the_last_estimate():
    row = score_recordings(windows([NAN, 62, NAN, 80, 1], [60, 60, 70, 80, NAN])).iloc[0]
    assert row.mae_bpm == pytest.approx((2 + 2 + 8 + 0) / 4)
    assert row.mae_answered_bpm == pytest.approx(1)
    assert row.rmse_bpm == pytest.approx(np.sqrt(72 / 4))
    assert (row.windows, row.answered, row.within_5_bpm) == (4, 2, 0.75)


def test_a_set_is_the_mean_of_its_recordings_and_counts_those_missed():
    parts = [windows([61] * 90, 60.0), windows([63] * 5, 60.0, "b"), windows([NAN] * 5, 60.0, "c")]
    row = summarise.set_scores(score_recordings(pd.concat(parts)), 0).iloc[0]
    assert row.mae_bpm == pytest.approx(2)
    assert (row.recordings, row.missed_recordings, row.coverage) == (2, 1, 0.95)


@given(st.integers(0, 1000))
def test_pooled_agreement_equals_that_of_all_windows_in_any_order(seed):
    rng = np.random.default_rng(seed)
    parts = []
    for index in range(12):
        truth = rng.uniform(60, 160) + rng.normal(0, 9, rng.integers(2, 30))
        estimate = truth + rng.normal(rng.normal(), 4, len(truth))
        parts.append(windows(estimate, truth, f"s{index % 6}", str(index)))
    every = pd.concat(parts)
    x, y = every.reference_bpm, every.estimate_bpm
    lin = 2 * np.cov(x, y, ddof=0)[0, 1] / (np.var(x) + np.var(y) + (x.mean() - y.mean()) ** 2)
    recordings = score_recordings(every)
    row = summarise.pooled(recordings, 0)
    assert (row["ccc"], row["bias_bpm"]) == pytest.approx((lin, (y - x).mean()))
    assert row["loa_upper_bpm"] - row["bias_bpm"] == pytest.approx(1.96 * (y - x).std(), rel=0.1)
    assert summarise.pooled(recordings.sample(frac=1, random_state=0), 0) == pytest.approx(row)


def test_pairs_use_shared_recordings_and_are_corrected():
    parts = [
        windows([60 + error * (1 + subject)] * 3, 60.0, f"s{subject}", method=method)
        for method, error in {"a": 1, "b": 2, "c": 4}.items()
        for subject in range(7)
    ]
    parts[0]["estimate_bpm"] = NAN
    pairs = summarise.paired_differences(score_recordings(pd.concat(parts)), ["a", "b", "c"], 0)
    assert list(pairs.recordings) == [6, 6, 7]
    assert list(pairs.difference_bpm) == pytest.approx([-4.5, -13.5, -8])
    assert pairs.p_holm.iloc[2] == pytest.approx(3 * 2 / 128)


def test_folds_keep_a_subject_together_whatever_the_order():
    sessions = pd.DataFrame({"subject": [f"s{i % 7}" for i in range(21)], "session": range(21)})
    sessions = sessions.astype(str)
    folds = assign_folds(sessions, 5, 0)
    assert (folds.groupby("subject").fold.nunique() == 1).all()
    assert folds.fold.nunique() == 5
    assert folds.equals(assign_folds(sessions[::-1], 5, 0))


def test_window_rates():
    beats_s = np.array([0.5, 1.5, 2.0, 3.5, 4.5, 20.0, 20.5])
    found = rate_from_beats(beats_s, np.array([0.0, 1.6, 8.0, 18.0]), 4.0)
    assert found == pytest.approx([60, 48, NAN, 120], nan_ok=True)
    means = mean_in_windows(np.arange(4.0), np.array([60, NAN, 70, 90]), np.array([0, 1, 9]), 3)
    assert means == pytest.approx([65, 80, NAN], nan_ok=True)


def test_gaps_stay_gaps_on_an_even_grid():
    time_s = np.delete(np.arange(3000) / 249.46, [17, *range(1000, 1500)])
    rate_hz = sampling_rate(time_s)
    assert rate_hz == pytest.approx(249.46)
    values = regularise(time_s, time_s[:, None], rate_hz, 0, 13)[:, 0]
    assert list(np.flatnonzero(np.isnan(values))) == [*range(1000, 1500), *range(3000, len(values))]
    assert values[2000] == pytest.approx(2000 / 249.46)
