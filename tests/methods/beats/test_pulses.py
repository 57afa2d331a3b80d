import numpy as np
import pandas as pd
import pytest
import wfdb

import wearlab
from pulse_truth import WITH_STRAP, beside_strap, held_out_pulses, matched, strap_rmssd_ms
from wearlab.datasets import capnobase, mitdb
from wearlab.methods.hrv.variability import hrv_of_spans
from wearlab.signal.gaps import runs


def beats_s(count=150, seed=0):
    rr_s = 0.8 + 0.04 * np.sin(1.3 * np.arange(count))
    return np.cumsum(rr_s + np.random.default_rng(seed).normal(0, 0.005, count))


def ppg(times_s, rate_hz, noise=0.0):
    since_s = (np.arange(0, times_s[-1] + 0.6, 1 / rate_hz)[:, None] - times_s).clip(0)
    wave = ((since_s / 0.09) ** 2 * np.exp(-since_s / 0.09)).sum(axis=1)
    return wave + np.random.default_rng(1).normal(0, noise, len(wave))


def rmssd_ms(times_s):
    return 1e3 * np.sqrt(np.mean(np.diff(times_s, 2) ** 2))


@pytest.mark.parametrize(("rate_hz", "sign"), [(25, -1), (64, 1)])
def test_pulses_are_timed_finer_than_a_sample_whatever_the_polarity(rate_hz, sign):
    truth_s = beats_s()
    pulses = wearlab.detect_pulses(sign * ppg(truth_s, rate_hz), rate_hz)
    assert matched(pulses.time_s.to_numpy(), truth_s, 0.004) >= len(truth_s) - 3
    assert pulses.quality.median() > 0.9
    assert wearlab.hrv(pulses, window=120).rmssd_ms[0] == pytest.approx(rmssd_ms(truth_s), abs=2)


def test_timing_noise_is_taken_out_of_rmssd():
    truth_s = beats_s()
    pulses = wearlab.detect_pulses(ppg(truth_s, 64, noise=0.03), 64)
    ours, plain = (wearlab.hrv(p, window=120).rmssd_ms[0] for p in (pulses, pulses.time_s))
    assert abs(ours - rmssd_ms(truth_s)) < plain - rmssd_ms(truth_s)


def test_no_interval_spans_a_gap_and_noise_has_no_variability():
    wave = ppg(beats_s(), 64)
    wave[40 * 64 : 50 * 64] = np.nan
    assert wearlab.detect_pulses(wave, 64).rr_s.max() < 0.9
    noise = np.random.default_rng(0).normal(size=64 * 120)
    row = wearlab.hrv(wearlab.detect_pulses(noise, 64), window=120).iloc[0]
    assert np.isnan(row.rmssd_ms) and row.reason


def test_missed_and_extra_beats_are_left_out_and_a_thin_window_gets_a_reason():
    truth_s = beats_s(400)
    spoilt_s = np.sort(np.r_[np.delete(truth_s, [50, 200]), truth_s[120] + 0.3])
    assert wearlab.hrv(spoilt_s).rmssd_ms[0] == pytest.approx(rmssd_ms(truth_s), abs=1)
    thin = wearlab.hrv(truth_s[(truth_s < 25) | (truth_s > 299)]).iloc[0]
    assert np.isnan(thin.rmssd_ms) and thin.coverage < 0.1 and "cover" in thin.reason


def test_fibrillation_is_flagged_and_not_repaired():
    rr_s = np.random.default_rng(0).lognormal(np.log(0.7), 0.22, 450)
    row = wearlab.hrv(np.cumsum(rr_s)).iloc[0]
    assert row.irregular and np.isnan(row.rmssd_ms)
    assert row.hr_bpm == pytest.approx(60 / rr_s.mean(), abs=2)


def test_rows_follow_window_and_step_and_intervals_are_refused():
    assert list(wearlab.hrv(beats_s(), window=60, step=30).start_s) == [0, 30, 60]
    with pytest.raises(wearlab.InputError, match="backwards"):
        wearlab.hrv(np.diff(beats_s()))


def test_pulses_match_a_raters_marks(public):
    hits = total = 0
    for case in capnobase.subjects():
        wave = next(capnobase.load(public("capnobase"), case)).stream.values
        found_s = wearlab.detect_pulses(wave, capnobase.RATE_HZ).time_s.to_numpy()
        marks_s = capnobase.marks_s(public("capnobase"), case)["pleth_peak"]
        hits, total = hits + matched(found_s, marks_s), total + len(found_s) + len(marks_s)
    assert 2 * hits / total >= 0.995


@pytest.mark.parametrize(("dataset", "name", "rate_hz"), WITH_STRAP)
def test_a_minutes_rmssd_is_within_6_ms_of_a_straps(public, dataset, name, rate_hz):
    errors_ms = []
    for subject in dataset.subjects():
        wave, closes_s, rr_s = beside_strap(dataset, public(name), subject, rate_hz)
        ours = wearlab.hrv(
            held_out_pulses(name, subject, wave, rate_hz), window=60
        ).rmssd_ms.to_numpy()
        truth = strap_rmssd_ms(closes_s, rr_s, len(ours))
        errors_ms += list(abs(ours - truth)[np.isfinite(truth)])
    assert np.nanmean(errors_ms) <= 6 and np.isfinite(errors_ms).mean() >= 0.6


def test_measures_agree_with_neurokit_on_clean_stretches(public):
    neurokit2 = pytest.importorskip("neurokit2")
    table = pd.DataFrame(beside_neurokit(neurokit2, public("mitdb")))
    assert len(table) >= 3
    assert table[["rmssd_ms", "sdnn_ms", "mean_rr_ms"]].abs().max(axis=None) < 0.001
    assert table.hf_ms2.abs().median() < 0.25


def beside_neurokit(neurokit2, folder):
    """Our relative difference, in each run of 100 normal beats or more with no step over 20%."""
    for record in mitdb.subjects():
        marks = wfdb.rdann(str(folder / record), "atr")
        is_beat = ~np.isin(marks.symbol, list("+~|"))
        peaks, normal = marks.sample[is_beat], np.array(marks.symbol)[is_beat] == "N"
        normal[2:] &= abs(np.diff(peaks, 2)) < 0.2 * np.diff(peaks)[:-1]
        for first, end in zip(*runs(normal), strict=True):
            if len(own := peaks[first:end]) >= 100:
                ours = hrv_of_spans(own / 360, [own[0] / 360], [own[-1] / 360 + 0.01]).iloc[0]
                theirs = neurokit2.hrv_time(own, 360).iloc[0]
                bands = neurokit2.hrv_frequency(own, 360, normalize=False, silent=True).iloc[0]
                yield {
                    "rmssd_ms": ours.rmssd_ms / theirs.HRV_RMSSD - 1,
                    "sdnn_ms": ours.sdnn_ms / theirs.HRV_SDNN - 1,
                    "mean_rr_ms": ours.mean_rr_ms / theirs.HRV_MeanNN - 1,
                    "hf_ms2": ours.hf_ms2 / bands.HRV_HF - 1,
                }


def test_band_power_is_that_of_a_known_swing():
    time_s = 0.8 * np.arange(400)
    rr_s = 0.8 + 0.03 * np.sin(2 * np.pi * 0.1 * time_s) + 0.02 * np.sin(2 * np.pi * 0.25 * time_s)
    row = wearlab.hrv(np.cumsum(rr_s)).iloc[0]
    assert (row.lf_ms2, row.hf_ms2) == pytest.approx((30**2 / 2, 20**2 / 2), rel=0.05)
