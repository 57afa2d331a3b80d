"""The text formats, against the values that their samples were made from."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import wearlab
from wearlab.errors import InputError

SAMPLES = Path(__file__).parents[1] / "samples"
ZONE = "America/Chicago"
RR = [0.8, 0.829, 0.815]
EXPECTED = [  # sample, kind, rows, seconds past 15:00 UTC, first values, rate
    ("S01/*/*/*/elec.csv", "ecg", 747, 0, [0.00200001, 0.00200179], 249.69),
    ("accel.csv", "acc", 94, 0.003, [0.488681, 9.60849, 1.46243], 31.27),
    ("gyro.csv", "gyro", 120, 0.25, [0.17422, -0.0319285, 0.0266489], 62.54),
    ("millisecond_variant/elec.csv", "ecg", 1000, 0, [1.69734e-05, 4.2486e-06], 125),
    ("S01/annotations.csv", "event", 3, 0.1, [0.9, 0.9, 0.8], None),
    ("millisecond_variant/annotations.csv", "event", 2, 0.5, [3, 3.5], None),
    ("Demo_Subject*.CSV", "hr", 120, 0, [75, 75, 76], 1),
    ("dotted_date_metric.csv", "hr", 120, 0, [75, 75, 76], 1),
    ("MARKER*", "event", 2, 1, [0, 0], None),
    ("*H10*ACC.txt", "acc", 200, 0.4, [-9.5811, 0.402073, 1.6181], 50.76),
    ("*H10*ECG.txt", "ecg", 520, 0, [5e-06, -6e-06], 129.98),
    ("*H10*HR.txt", "hr", 60, 0, [75, 75, 76], None),
    ("*H10*RR.txt", "rr", 75, 0, RR, None),
    ("*Sense*ACC.txt", "acc", 350, 1.3, [-6.82543, 4.93274, -5.04062], 51.71),
    ("*Sense*PPG.txt", "ppg", 380, 0, [299985, 309986, 289984, -451], 54.76),
    ("*Sense*PPI.txt", "rr", 40, 0, [np.nan, np.nan, np.nan, 0.779], None),
    ("chip_time.txt", "acc", 130, None, [0.267702, 9.71598, -0.611768], 110.01),
    ("calendar_time.txt", "acc", 180, 58, [0.284264, 9.71858, -0.567663], 50),
    ("tab.csv", "acc", 248, 0, [0.47718, 9.68026, 1.19573], 51.2),
    ("semicolon.csv", "gyro", 248, 0, [0.0525527], 51.2),
    ("one_column_ms.txt", "rr", 75, None, RR, None),
    ("two_columns_s.txt", "rr", 75, None, RR, None),
    ("polar.hrm", "rr", 75, 0, RR, None),
    ("firstbeat_IBI.csv", "rr", 75, 0, RR, None),
]


def sample(pattern):
    return next(SAMPLES.rglob(pattern))


def first(path, kind=None):
    return next(s for s in wearlab.read(path, timezone=ZONE) if kind in (None, s.kind))


def written(folder, text):
    (folder / "export").write_text(text, encoding="utf-8")
    return folder / "export"


@pytest.mark.parametrize(("name", "kind", "rows", "start_s", "values", "rate_hz"), EXPECTED)
def test_sample_reads_as_it_was_made(name, kind, rows, start_s, values, rate_hz):
    stream = first(sample(name), kind)
    assert len(stream.time) == rows
    np.testing.assert_allclose(stream.values.ravel()[: len(values)], values, rtol=1e-5)
    if start_s is None:
        assert stream.start is None
    else:
        assert stream.start == pd.Timestamp("2024-03-05 15:00Z") + pd.Timedelta(start_s, "s")
    if rate_hz:
        assert stream.rate == pytest.approx(rate_hz, abs=0.01)
    assert "Demo" not in f"{stream.source}{stream.meta}"


@pytest.mark.parametrize("name", [row[0] for row in EXPECTED])
def test_utf16_without_a_last_line_end_reads_the_same(name, tmp_path):
    text = sample(name).read_text(encoding="utf-8").rstrip("\n").replace("\n", "\r\n")
    (tmp_path / "x").write_bytes(text.encode("utf-16"))
    np.testing.assert_array_equal(first(tmp_path / "x").values, first(sample(name)).values)


@pytest.mark.parametrize(
    "name", ["accel.csv", "dotted*", "*PPG.txt", "*RR.txt", "chip*", "tab.csv", "*_s.txt", "*.hrm"]
)
def test_a_cut_last_line_is_never_misread(name, tmp_path):
    text, whole = sample(name).read_text(encoding="utf-8"), first(sample(name))
    last = text.splitlines()[-1]
    for lost in range(2, len(last), 1 + len(last) // 12):
        cut = first(written(tmp_path, text[:-lost]))
        np.testing.assert_allclose(cut.values, whole.values[: len(cut.time)], atol=1e-4)
        assert len(cut.time) == len(whole.time) or "cut short" in cut.meta["notes"][0]


def test_annotation_labels():
    assert first(sample("S01/annotations.csv")).meta["labels"] == ["Rest", "Walk, slow", "Rest"]
    assert first(sample("*variant/annotations.csv")).meta["labels"] == ["SITTING", "WALKING"]


@pytest.mark.parametrize("cells", ["7,Rest", "Activity:Rest,Activity", "Rest,Activity"])
def test_annotation_labels_in_other_places(cells, tmp_path):
    header = sample("S01/annotations.csv").read_text().splitlines()[0]
    path = written(tmp_path, f"{header}\n1,{cells},9,1709650800100,1709650801000,\n")
    assert first(path).meta["labels"] == ["Rest"]


def test_biostamp_folder_tells_emg_by_site_and_survives_a_bad_file(tmp_path):
    subject = shutil.copytree(sample("S01"), tmp_path / "S01")
    gyro = next(subject.rglob("gyro.csv"))
    shutil.copy(sample("S01/*/*/*/elec.csv"), gyro.parent)
    gyro.write_text(gyro.read_text("utf-8").splitlines()[0], "utf-8")
    streams = wearlab.read(subject)
    assert [stream.kind for stream in streams] == ["event", "emg", "acc", "ecg"]
    assert "left out" in streams[0].meta["notes"][0]


def test_one_polar_sensor_shares_a_clock():
    streams = wearlab.read(SAMPLES / "polar_sensor_logger", timezone=ZONE)
    starts = [stream.start for stream in streams if "sensor_clock_ns" in stream.meta]
    assert starts == [pd.Timestamp("2024-03-05 15:00Z")] * 4
    assert first(sample("*ECG.txt")).meta["sensor_clock_ns"] == 599616042123456789


@pytest.mark.parametrize("name", ["*RR.txt", "one_col*", "two_col*", "*.hrm", "firstbeat*"])
def test_rr_time_is_the_closing_beat(name):
    np.testing.assert_allclose(first(sample(name)).time[:3], [0.8, 1.629, 2.444])


def test_intervals_keep_their_order_when_stamps_step_back(tmp_path):
    rows = zip(["00.000", "01.900", "01.600", "10.000"], [800, 810, 820, 830], strict=True)
    body = "".join(f"2024-03-05T09:00:{stamp};{rr}\n" for stamp, rr in rows)
    stream = first(written(tmp_path, f"Phone Data RX timestamp;PP-interval [ms]\n{body}"))
    np.testing.assert_allclose(stream.values[:, 0], [0.8, 0.81, 0.82, 0.83])
    np.testing.assert_allclose(stream.time, [0.8, 1.61, 2.43, 10.83])


@pytest.mark.parametrize("start", ["2024-03-10 07:50Z", "2024-11-03 06:50Z"])
def test_local_times_cross_a_daylight_saving_change(start, tmp_path):
    moments = pd.date_range(start, periods=20, freq="min").tz_convert(ZONE)
    body = "".join(f"{moment:%Y-%m-%dT%H:%M:%S}.000;70\n" for moment in moments)
    stream = first(written(tmp_path, f"Phone timestamp;HR [bpm]\n{body}"))
    assert stream.start == pd.Timestamp(start)
    np.testing.assert_array_equal(stream.time, np.arange(20) * 60)


def test_chip_time_wraps(tmp_path):
    body = "".join(f"{(2**32 - 20_000 + 10_000 * row) % 2**32},1.0\n" for row in range(5))
    path = written(tmp_path, f' # Data format: "%int(ChipTimeUS),%float(RawAccelY)"\n{body}')
    np.testing.assert_allclose(first(path).time, np.arange(5) / 100)


def test_shimmer_channels_ignore_the_device_name(tmp_path):
    names = ["Timestamp_Unix", "ECG_LL-RA_24BIT", "GSR_Skin_Resistance", "ECG_EMG_Status1"]
    header = ",".join(f"Ann_PPG_{name}_CAL" for name in names)
    body = "ms,mV,kOhms,no_units\n1.7096508E12,2,500,128\n1.70965080001E12,3,250,128\n"
    ecg, eda = wearlab.read(written(tmp_path, f"{header}\n{body}"))
    np.testing.assert_allclose(ecg.values[:, 0], [0.002, 0.003])
    np.testing.assert_allclose(eda.values[:, 0], [2, 4])
    assert (ecg.channels, ecg.source) == (("ll_ra",), "")


@pytest.mark.parametrize("name", ["dotted*", "*ECG.txt", "calendar*", "*.hrm", "firstbeat*"])
def test_local_times_need_a_zone(name):
    with pytest.raises(InputError, match="timezone"):
        wearlab.read(sample(name))


@pytest.mark.parametrize("text", ["75\n76\n77\n", "ppg\n800\n810\n820\n", "0.01,800\n0.02,810\n"])
def test_other_numbers_are_not_taken_for_intervals(text, tmp_path):
    with pytest.raises(InputError, match="not a format"):
        wearlab.read(written(tmp_path, text))


def test_thousands_marks_in_whole_milliseconds(tmp_path):
    text = sample("*RR.txt").read_text().replace(";800\n", ";1,005\n", 1)
    assert first(written(tmp_path, text)).values[0, 0] == 1.005
