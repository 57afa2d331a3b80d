"""Made-up files with the faults of real recorders, against the values that they were made from."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import wearlab
from wearlab.errors import InputError

FILES = Path(__file__).parents[1] / "samples/irregular"
ECG = ("V", 2400, 6.284e-5, "15:30")
ACTIVITY = ("bpm", 60, 114.5, "15:30")
EXPECTED = {  # unit, values, their mean, start in UTC, a word of the note
    "decimal_comma.edf": (*ECG, "decimal"),
    "no_range.edf": ("counts", 2400, 62.84, "15:30", "no calibration"),
    "latin1_annotation.edf": (*ECG, ""),
    "never_closed.edf": ("V", 2200, 6.314e-5, "15:30", "cut short"),
    "one_record_short.edf": (*ECG, "cut short"),
    "sixty_seconds.edf": (*ECG, ""),
    "all_day_monitoring.fit": ("bpm", 59, 64.576, "15:46", ""),
    "bytes_after_checksum.fit": (*ACTIVITY, ""),
    "length_never_written.fit": (*ACTIVITY, "never closed"),
    "compressed_timestamps.fit": (*ACTIVITY, ""),
    "stray_dates.fit": ("bpm", 56, 114.786, "15:30", "4 rows"),
    "suffix_in_name.hea": (*ECG, ""),
    "date_first.hea": (*ECG, ""),
    "year_only.hea": (*ECG[:3], None, "state the start"),
    "intervals_128hz.txt": ("s", 40, 0.859375, None, ""),
}


def read(name):
    return wearlab.read(FILES / name, timezone="America/Chicago")


@pytest.mark.parametrize("name", EXPECTED)
def test_it_reads_as_it_was_made(name):
    stream, (unit, count, mean, start, note) = read(name)[0], EXPECTED[name]
    assert (stream.unit, np.isfinite(stream.values).sum()) == (unit, count)
    assert np.nanmean(stream.values) == pytest.approx(mean, rel=1e-4)
    assert stream.start == (start and pd.Timestamp(f"2024-03-05 {start}Z"))
    assert [note in each for each in stream.meta["notes"]] == [True] * bool(note)


def test_short_times_in_fit_files_wrap():
    assert read("compressed_timestamps.fit")[0].time.tolist() == list(range(60))
    assert read("all_day_monitoring.fit")[0].time.tolist() == list(range(0, 7200, 120))


def test_a_changed_byte_in_a_closed_fit_file_is_refused(tmp_path):
    content = bytearray((FILES / "stray_dates.fit").read_bytes())
    content[-3] ^= 1
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(InputError, match="checksum"):
        wearlab.read(tmp_path / "a")


def test_an_annotation_in_latin1():
    marks = read("latin1_annotation.edf")[1]
    assert (marks.meta["labels"], marks.meta["offset_s"]) == (["Übung"], 3.5)


def test_a_monitors_readings():
    means = {s.kind: np.nanmean(s.values) for s in read("numerics.hea")}
    assert means == pytest.approx({"hr": 72.9, "breathing_rate": 14.56, "spo2": 97}, abs=0.01)


@pytest.mark.parametrize("name", ["ppg_counts.csv", "ecg_millivolts.csv", "ecg_labelled.txt"])
def test_a_waveform_is_not_read_as_intervals(name):
    with pytest.raises(InputError, match="kind, columns and rate"):
        read(name)


@pytest.mark.parametrize("breaths_hz", [0.1, 0.25])
@pytest.mark.parametrize("mean_s", [0.75, 1.1])
def test_intervals_of_deep_breathing_are_not_a_waveform(breaths_hz, mean_s, tmp_path):
    rr_s = mean_s + 0.1 * np.sin(2 * np.pi * breaths_hz * mean_s * np.arange(600))
    rr_s += np.random.default_rng(0).normal(0, 0.015, 600)
    np.savetxt(tmp_path / "a", rr_s, "%.3f", header="From an ECG sampled at 250 Hz")
    np.testing.assert_allclose(wearlab.read(tmp_path / "a")[0].values[:, 0], rr_s, atol=1e-3)
