"""The files are parsed here with pandas, so that no reader's fault can hide one of ours."""

from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import wearlab
from wearlab.simulate.heart_rate import write_cohort
from wearlab.simulate.parts import exercise, physiology, sensors

SITES = ["forearm", "shank", "sacrum"]


@pytest.fixture(scope="module")
def cohort(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cohort")
    write_cohort(folder, ["S01", "S02"], seed=0)
    return folder


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def unix_s(local):
    times = pd.DatetimeIndex(local).tz_localize("America/New_York")
    return (times - pd.Timestamp(0, tz="UTC")).total_seconds().to_numpy()


def true_clock(cohort, device, site):
    clocks = pd.read_csv(cohort / "true_clocks.csv", index_col=[0, 1, 2])
    return clocks.loc["S01", device, site]


def trials(cohort):
    rows = pd.read_csv(cohort / "S01/biostamp/annotations.csv").to_numpy()
    return {row[2].removeprefix("Activity:"): (row[4] / 1e3, row[5] / 1e3) for row in rows}


def biostamp(cohort, name):
    table = pd.read_csv(cohort / f"S01/biostamp/{name}.csv").to_numpy()
    return table[:, 0] / 1e6, table[:, 1:]


def patch(cohort, site, kind):
    file = f"S01/patch/{site}_{kind}.csv"
    start = pd.read_csv(cohort / "recordings.csv", index_col="file").start[file]
    table = pd.read_csv(cohort / file).to_numpy()
    clock = true_clock(cohort, "patch", site)
    elapsed_s = table[:, 0] / 1e3 * (1 + clock.drift_ppm * 1e-6)
    return unix_s([start])[0] + clock.offset_s + elapsed_s, table[:, 1:]


def strap_beats(cohort):
    rr = pd.read_csv(cohort / "S01/polar/Polar_H10_RR.txt", sep=";")
    return unix_s(rr["Phone timestamp"]) + true_clock(cohort, "polar_h10", "chest").offset_s


def during(time_s, span):
    return (time_s >= span[0]) & (time_s < span[1])


def spectrum(values, rate_hz):
    hz, power = signal.periodogram(values, rate_hz, "hann", 2**16, detrend="linear")
    return hz[(hz > 0.7) & (hz < 8)], power[(hz > 0.7) & (hz < 8)]


def test_a_subject_depends_only_on_the_seed_and_the_id(cohort, tmp_path):
    write_cohort(tmp_path / "alone", ["S02"], seed=0)
    write_cohort(tmp_path / "reseeded", ["S02"], seed=1)
    expected = contents(cohort / "S02")
    assert contents(tmp_path / "alone/S02") == expected
    for other in (contents(tmp_path / "reseeded/S02"), contents(cohort / "S01")):
        assert all(other[name] != data for name, data in expected.items())
    for sheet in ("recordings.csv", "subjects.csv", "true_clocks.csv"):
        rows = [row for row in (cohort / sheet).read_text().splitlines() if row.startswith("S02")]
        assert (tmp_path / "alone" / sheet).read_text().splitlines()[1:] == rows


def test_the_sheet_lists_every_export(cohort):
    listed = {cohort / file for file in pd.read_csv(cohort / "recordings.csv").file}
    assert listed == set(cohort.glob("*/*/*"))
    assert len(listed) == 24


def test_trials_follow_the_protocol(cohort):
    spans = np.array(list(trials(cohort).values()))
    length_s = spans[:, 1] - spans[:, 0]
    assert length_s[[0, *range(4, 12)]] == pytest.approx([60, 30, *[60] * 6, 90], abs=0.01)
    assert np.all((length_s[1:4] > 10) & (length_s[1:4] < 21))
    assert np.all(spans[1:, 0] - spans[:-1, 1] >= 10)


def test_ecg_beats_meet_the_straps_after_the_true_offset(cohort):
    time_s, ecg = biostamp(cohort, "elec")
    qrs = signal.sosfiltfilt(signal.butter(2, [8, 30], "band", fs=250, output="sos"), ecg[:, 0])
    peaks_s = time_s[signal.find_peaks(qrs, height=0.5 * np.quantile(qrs, 0.995), distance=60)[0]]
    beats_s = strap_beats(cohort)
    miss_s = np.abs(beats_s[:, None] - peaks_s).min(axis=1)
    assert np.mean(miss_s < 0.008) > 0.99


def test_the_straps_two_files_agree_and_pass_150_bpm(cohort):
    path = cohort / "S01/polar/flow.csv"
    head = pd.read_csv(path, nrows=1).iloc[0]
    start = pd.to_datetime(f"{head['Date']} {head['Start time']}", format="%d-%m-%Y %H:%M:%S")
    bpm = pd.read_csv(path, skiprows=2)["HR (bpm)"].to_numpy()
    offset_s = true_clock(cohort, "polar_h10", "chest").offset_s
    time_s = unix_s([start])[0] + offset_s + np.arange(bpm.size)
    beats_s = strap_beats(cohort)
    assert np.nanmean(np.abs(bpm - np.interp(time_s, beats_s[1:], 60 / np.diff(beats_s)))) < 3
    assert np.nanmax(bpm) > 150


def test_variability_is_a_young_adults_and_falls_with_effort(cohort):
    beats_s = strap_beats(cohort)
    rest_ms, run_ms = (
        1e3 * np.std(np.diff(beats_s[during(beats_s, trials(cohort)[name])], 2))
        for name in ("Standing Calibration", "Fast run")
    )
    assert 15 < rest_ms < 80
    assert run_ms < 10


@pytest.mark.parametrize("site", SITES)
def test_patches_share_the_chests_steps_after_their_true_clocks(cohort, site):
    chest_s, chest = biostamp(cohort, "accel")
    time_s, acc = patch(cohort, site, "acc")
    inside = during(chest_s, trials(cohort)["Comfortable run"])
    vertical = np.interp(chest_s[inside], time_s, acc[:, 1])
    assert np.corrcoef(vertical, chest[inside, 1])[0, 1] > (0.9 if site == "sacrum" else 0.3)


@pytest.mark.parametrize("site", SITES)
def test_ppg_shows_the_pulse_at_rest_and_the_cadence_in_a_run(cohort, site):
    time_s, ppg = patch(cohort, site, "ppg")
    rest, run = trials(cohort)["Standing Calibration"], trials(cohort)["Slow run"]
    hz, power = spectrum(ppg[during(time_s, rest), 0], 100)
    assert 60 * hz[power.argmax()] == pytest.approx(during(strap_beats(cohort), rest).sum(), abs=4)

    chest_s, chest = biostamp(cohort, "accel")
    chest_hz, chest_power = spectrum(chest[during(chest_s, run), 1], 1 / np.diff(chest_s).mean())
    step_hz = chest_hz[chest_power.argmax()]
    hz, power = spectrum(ppg[during(time_s, run), 0], 100)
    assert power[np.abs(hz - step_hz) < 0.05].max() > 30 * np.median(power)


def test_the_watch_misses_short_and_arm_heavy_trials_most_and_cadence_crosses_the_pulse():
    rng = np.random.default_rng(0)
    missed, crossed = [], []
    for _ in range(60):
        bouts = exercise.schedule(rng)
        heart = physiology.beat(rng, bouts, 24)
        time_s, _ = sensors.watch_bpm(rng, heart, bouts)
        missed.append(
            {b.activity.name: not during(time_s, (b.start_s, b.end_s)).any() for b in bouts}
        )
        gaps = [
            heart.recent_bpm(np.arange(b.start_s, b.end_s), 8) - 120 * b.cycle_hz
            for b in bouts[5:11]
        ]
        crossed.append(any(gap.min() < 0 < gap.max() for gap in gaps))
    share = pd.DataFrame(missed).mean()
    assert share[["Squats", "Push ups", "Jumping jacks"]].min() > 2 * share["Sitting"]
    assert np.mean(crossed) > 0.5


def test_the_watch_is_sparse_and_on_the_sessions_clock(cohort):
    records = ElementTree.parse(cohort / "S01/apple_watch/export.xml").findall("Record")
    time_s = np.array([pd.Timestamp(record.get("startDate")).timestamp() for record in records])
    assert np.diff(time_s).min() >= 5
    assert sum(during(time_s, span).sum() for span in trials(cohort).values()) == len(records) > 0


@pytest.mark.parametrize(("subjects", "seed"), [(["S01", "S01"], 0), (["a/b"], 0), (["S01"], -1)])
def test_bad_requests_are_refused(tmp_path, subjects, seed):
    with pytest.raises(wearlab.InputError):
        write_cohort(tmp_path, subjects, seed)
