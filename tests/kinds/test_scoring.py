import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wearlab.designs.agreement.errors import mean_errors
from wearlab.designs.agreement.estimates.learning import assign_folds
from wearlab.kinds.heart_rate import summarise
from wearlab.kinds.heart_rate.score import score_recordings
from wearlab.methods.heart_rate.rates import mean_in_windows, rate_from_intervals
from wearlab.signal.grid import regularise, sampling_rate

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
    row = summarise.set_scores(score_recordings(pd.concat(parts))).iloc[0]
    assert row.mae_bpm == pytest.approx(2)
    assert (row.recordings, row.missed_recordings, row.coverage) == (2, 1, 0.95)


@given(st.integers(0, 1000))
def test_every_figure_of_a_row_weighs_recordings_alike_in_any_order(seed):
    rng = np.random.default_rng(seed)
    parts, stretched = [], []
    for index in range(12):
        truth = rng.uniform(60, 160) + rng.normal(0, 9, rng.choice([5, 10, 30]))
        estimate = truth + rng.normal(rng.normal(), 120 / len(truth), len(truth))
        parts.append(windows(estimate, truth, f"s{index % 6}", str(index)))
        stretched += parts[-1:] * (30 // len(truth))
    x, y = pd.concat(stretched).reference_bpm, pd.concat(stretched).estimate_bpm
    lin = 2 * np.cov(x, y, ddof=0)[0, 1] / (np.var(x) + np.var(y) + (x.mean() - y.mean()) ** 2)
    recordings = score_recordings(pd.concat(parts))
    row, error = summarise.pooled(recordings), y - x
    found = [row[name] for name in ("ccc", "bias_bpm", "mae_bpm", "rmse_bpm")]
    assert found == pytest.approx([lin, error.mean(), error.abs().mean(), (error**2).mean() ** 0.5])
    sd = (row["loa_upper_bpm"] - row["bias_bpm"]) / 1.96
    assert np.hypot(sd, row["bias_bpm"]) == pytest.approx(row["rmse_bpm"], rel=0.04)
    assert summarise.pooled(recordings.sample(frac=1, random_state=0)) == pytest.approx(row)


def test_other_kinds_mean_the_same_by_a_column():
    parts = [windows([NAN, 62, NAN, 80, 1], [60, 60, 70, 80, NAN]), windows([69] * 9, 60.0, "b")]
    ours = summarise.pooled(score_recordings(pd.concat(parts)))
    table = pd.concat(parts).rename(columns={"estimate_bpm": "bpm"}).reset_index(names="start_s")
    theirs = mean_errors(table[::-1], ["subject"])
    assert theirs.pop("median_error_bpm") == (2 + 9) / 2
    assert theirs == pytest.approx({name: ours[name] for name in theirs})
    assert (theirs["mae_bpm"], theirs["within_5_bpm"]) == (6, 0.375)


def test_folds_keep_a_subject_together_whatever_the_order():
    sessions = pd.DataFrame({"subject": [f"s{i % 7}" for i in range(21)], "session": range(21)})
    sessions = sessions.astype(str)
    folds = assign_folds(sessions, 5, 0)
    assert (folds.groupby("subject").fold.nunique() == 1).all()
    assert folds.fold.nunique() == 5
    assert folds.equals(assign_folds(sessions[::-1], 5, 0))


def test_window_rates():
    beats_s = np.array([0.5, 1.5, 2.0, 3.5, 4.5, 20.0, 20.5])
    found = rate_from_intervals(beats_s[1:], np.diff(beats_s), np.array([0.0, 1.6, 8.0, 18.0]), 4.0)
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
