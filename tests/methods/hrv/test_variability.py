import numpy as np
import pandas as pd
import pytest
import wfdb

import wearlab
from wearlab.methods.heart_rate.rates import rate_from_intervals
from wearlab.recording.series import Intervals


def beats_s(length_s=300):
    """75 bpm, with 450 ms² of LF and 200 ms² of HF."""
    time_s = np.arange(0, length_s, 0.8)
    rr_s = 0.8 + 0.03 * np.sin(2 * np.pi * 0.1 * time_s) + 0.02 * np.sin(2 * np.pi * 0.25 * time_s)
    return np.cumsum(rr_s)


def missing(times_s, share):
    return times_s[np.random.default_rng(0).random(len(times_s)) >= share]


@pytest.mark.parametrize(
    "times_s",
    [
        *(missing(beats_s(), share) for share in (0.1, 0.25, 0.4)),
        *(np.delete(beats_s(), np.s_[::every]) for every in (4, 5)),
    ],
)
def test_missed_beats_lower_no_rate_and_are_no_irregular_rhythm(times_s):
    row = wearlab.hrv(times_s).iloc[0]
    assert row.hr_bpm == pytest.approx(75, abs=1) and not row.irregular
    time_s, rr_s, starts_s = times_s[1:], np.diff(times_s), np.arange(0.0, 290, 10)
    assert np.nanmax(abs(rate_from_intervals(time_s, rr_s, starts_s, 10) - 75)) < 5
    reference = Intervals(time_s, rr_s, np.zeros(len(rr_s), bool)).screened(keep_irregular=True)
    assert not (abs(reference.mean(starts_s, 10) - 75) > 5).any()


@pytest.mark.parametrize(
    "times_s", [missing(beats_s(), 0.7), np.delete(beats_s(), np.s_[::3])], ids=["most", "thirds"]
)
def test_beats_that_cannot_be_counted_give_no_rate(times_s):
    row = wearlab.hrv(times_s).iloc[0]
    assert np.isnan(row.hr_bpm) and row.reason == "the sensor missed or added beats"


@pytest.mark.parametrize("spread", [0, 0.25])
def test_extra_beats_raise_no_rate(spread):
    rng, true_s = np.random.default_rng(0), beats_s()
    extra_s = rng.choice(true_s, 50, replace=False) + rng.uniform(0.4 - spread, 0.4 + spread, 50)
    row = wearlab.hrv(np.sort(np.r_[true_s, extra_s])).iloc[0]
    assert row.hr_bpm == pytest.approx(75, abs=2) and not row.irregular


@pytest.mark.parametrize("pattern_s", [(0.6, 1.0), (0.8, 0.5, 1.1)])
def test_premature_beats_are_counted(pattern_s):
    rr_s = np.resize(pattern_s, 378) + np.random.default_rng(0).normal(0, 0.015, 378)
    row = wearlab.hrv(np.cumsum(rr_s)).iloc[0]
    assert row.irregular and row.hr_bpm == pytest.approx(75, abs=0.5)


def test_real_fibrillation_gets_the_rate_of_its_marked_beats(public):
    marks = wfdb.rdann(str(public("mitdb") / "203"), "atr")
    times_s = marks.sample[~np.isin(marks.symbol, list("+~|"))] / 360
    rows = wearlab.hrv(times_s)
    assert rows.irregular.all()
    counted_bpm = np.bincount((times_s // 300).astype(int))[:6] / 5
    assert list(rows.hr_bpm) == pytest.approx(list(counted_bpm), rel=0.04)


@pytest.mark.parametrize("length_s", [60, 150, 300])
def test_bands_are_the_same_backwards(length_s):
    rr_s = np.diff(beats_s(length_s - 2))
    rr_s = 0.8 + (rr_s - 0.8) * np.linspace(0, 2, len(rr_s))
    forwards, backwards = (
        wearlab.hrv(np.cumsum([0, *each]), window=length_s)[["lf_ms2", "hf_ms2"]].to_numpy()
        for each in (rr_s, rr_s[::-1])
    )
    assert forwards == pytest.approx(backwards, rel=1e-6, nan_ok=True)
    assert forwards[0, 1] == pytest.approx(200 * 4 / 3, rel=0.2)


def test_a_few_missing_beats_are_bridged():
    row = wearlab.hrv(np.delete(beats_s(), [60, 130, 131, 200, 290])).iloc[0]
    assert (row.lf_ms2, row.hf_ms2) == pytest.approx((450, 200), rel=0.08)
    assert row.lf_coverage == row.hf_coverage == pytest.approx(0.97, abs=0.01)


def test_each_band_has_its_own_coverage():
    times_s = beats_s()
    row = wearlab.hrv(times_s[(times_s < 180) | (times_s > 210)]).iloc[0]
    assert (row.lf_coverage, row.hf_coverage) == pytest.approx((0.6, 0.9), abs=0.01)
    row = wearlab.hrv(times_s[times_s % 100 < 90]).iloc[0]
    assert np.isnan(row.lf_ms2) and row.lf_coverage == 0 and row.reason.startswith("LF needs")


def test_a_minute_has_its_hf_and_ten_seconds_only_a_rate():
    assert list(wearlab.hrv(beats_s(), window=60).hf_ms2) == pytest.approx([200] * 5, rel=0.1)
    rows = wearlab.hrv(beats_s(), window=10)
    assert rows.hr_bpm.notna().all() and rows.rmssd_ms.isna().all()


@pytest.mark.parametrize(("jitter_s", "shift_s"), [(0.009, 0), (0.004, 0.015)])
def test_blurred_or_shifted_pulses_have_a_rate_and_no_variability(jitter_s, shift_s):
    time_s = np.arange(0, 60, 0.5) + np.random.default_rng(0).normal(0, shift_s, 120)
    row = wearlab.hrv(pd.DataFrame({"time_s": time_s, "jitter_s": jitter_s}), window=60).iloc[0]
    assert row.hr_bpm == pytest.approx(120, abs=1)
    assert np.isnan(row.rmssd_ms) and row.reason == "timing noise swamps variability"
