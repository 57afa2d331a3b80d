"""Files of lab recorders, whose clocks, channels and sources take more than their labels tell."""

import shutil
import struct

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from checkout import ROOT
from wearlab import InputError, read
from wearlab.cli.main import main
from wearlab.cohort import Signal
from wearlab.sheets.load import load_subject
from wearlab.sheets.study import read_sheets

SAMPLES = ROOT / "tests/samples"
START = pd.Timestamp("2024-03-05 15:30Z")
UNIX_S = START.timestamp()
DATED = "<datetime>2024-03-05T09:30:00-0600</datetime>"


def kinds(path, **options):
    return {stream.kind: stream for stream in read(SAMPLES / path, **options)}


def since_start_s(stream):
    return (stream.start - START).total_seconds() + stream.time


def write_xdf(path, header, senders, drift=0.0):
    """A sender is its name, rate, stamps and values. The recorder starts at 5,000 s."""

    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    content = b"XDF:" + chunk(1, f"<info><version>1.0</version>{header}</info>".encode())
    for number, (name, rate_hz, stamps_s, values) in enumerate(senders, 1):
        own = struct.pack("<I", number)
        info = (
            f"<info><name>{name}</name><type>{name}</type><channel_count>1</channel_count>"
            f"<nominal_srate>{rate_hz}</nominal_srate><channel_format>double64</channel_format></info>"
        )
        rows = b"".join(struct.pack("<Bdd", 8, *row) for row in zip(stamps_s, values, strict=True))
        content += chunk(2, own + info.encode())
        content += chunk(3, own + struct.pack("<BI", 4, len(stamps_s)) + rows)
        for at_s in (5005, 5010, 5015, 5020):
            content += chunk(4, own + struct.pack("<dd", at_s, drift * (at_s - 5000)))
    path.write_bytes(content)
    return path


def steady(name, first_s, value=1.0, count=500):
    return name, 25, first_s + np.arange(count) / 25, np.full(count, value)


@pytest.mark.parametrize("file", ["ppg_in_unix_time.xdf", "markers_on_other_clock.xdf"])
def test_senders_in_unix_time_are_aligned_with_the_rest(file):
    streams = kinds(f"xdf/{file}")
    assert_allclose(since_start_s(streams.pop("event")), [2, 18], atol=1e-3)
    for stream in streams.values():
        assert since_start_s(stream)[0] == pytest.approx(0, abs=1e-3)
        assert "about a second" in " ".join(stream.meta["notes"])


@pytest.mark.parametrize(
    ("header", "first_s"),
    [(DATED, UNIX_S), ("", UNIX_S), (DATED, UNIX_S + 7200), (DATED, 900_000.0)],
    ids=["dated", "undated", "a wrong clock", "a device's own clock"],
)
def test_drifting_offsets_are_not_applied_to_another_clock(tmp_path, header, first_s):
    senders = [steady("PPG", first_s), steady("EDA", 5000), ("Markers", 0, [5002.0], [1.0])]
    streams = kinds(write_xdf(tmp_path / "f", header, senders, drift=2e-5))
    firsts_s = [since_start_s(streams[kind])[0] for kind in ("ppg", "eda", "event")]
    assert_allclose(firsts_s, [0, 0, 2], atol=0.01)


def test_markers_in_unix_time_need_a_dated_header(tmp_path):
    senders = [steady("PPG", 5000), ("Markers", 0, [UNIX_S + 7], [1.0])]
    assert_allclose(since_start_s(kinds(write_xdf(tmp_path / "f", DATED, senders))["event"]), [7])
    (ppg,) = read(write_xdf(tmp_path / "g", "", senders))
    assert "cannot be aligned" in " ".join(ppg.meta["notes"])


def test_senders_of_one_channel_each_give_whole_sensors():
    streams = kinds("xdf/emotibit.xdf")
    assert set(streams) == {"acc", "eda", "ppg", "temperature"}
    assert streams["acc"].values.shape == (500, 3)
    assert_allclose(streams["acc"].values.mean(axis=0), [-1.469, 2.943, 9.219], atol=1e-3)
    assert streams["eda"].values.mean() == pytest.approx(2.5, abs=1e-3)
    assert streams["temperature"].values.mean() == pytest.approx(33, abs=0.01)


def test_axes_that_begin_apart_are_joined_by_time(tmp_path):
    axes = [steady("ACC_X", 5000, 0), steady("ACC_Y", 5000.081, 0, 498), steady("ACC_Z", 5000)]
    (acc,) = read(write_xdf(tmp_path / "f", DATED, axes))
    assert np.flatnonzero(np.isnan(acc.values).any(axis=1)).tolist() == [0, 1]
    assert_allclose(acc.values[2], [0, 0, 9.80665])


def test_each_source_of_a_fitbit_export_is_a_stream_however_deep_it_lies(tmp_path):
    days = tmp_path / "Takeout/Google Health/Physical Activity_GoogleData/Heart Rate"
    shutil.copytree(SAMPLES / "fitbit_google", days)
    found = [(s.source, len(s.time), s.values.mean(), s.start) for s in read(tmp_path)]
    assert found == [("Strap App Health Connect", 120, 120, START), ("Charge 6", 40, 100, START)]


def test_a_faros_gives_intervals_presses_and_its_zone():
    streams = kinds("recorders/faros.edf")
    assert set(streams) == {"ecg", "rr", "event"}
    assert streams["ecg"].start == START
    assert_allclose(streams["rr"].values, np.full((32, 1), 0.909))
    assert_allclose(np.diff(streams["rr"].time), 0.909, atol=0.005)
    assert_allclose(since_start_s(streams["event"]), [12])


@pytest.mark.parametrize(
    ("file", "described", "rows", "rate_hz", "mean", "start"),
    [
        ("analog_input.acq", "ecg,Analog input,mV", 3000, 250, 6.264e-5, None),
        ("ecg_on_dc01.edf", "ecg,DC01,mV", 5000, 250, 5.013e-5, START),
        ("ecg_on_dc01.edf", "ecg,1,", 5000, 250, 5.013e-5, START),
        ("raw_ppg.txt", "ppg,A2,", 2000, 100, 512.0, START),
    ],
)
def test_a_sheet_names_a_channels_kind(tmp_path, file, described, rows, rate_hz, mean, start):
    sheet = tmp_path / "recordings.csv"
    sheet.write_text(f"subject,file,kind,columns,unit\na,{SAMPLES}/recorders/{file},{described}\n")
    own = read_sheets({"recordings": sheet, "timezone": "America/Chicago"}).rows["a"]
    (stream,) = (item.stream for item in load_subject(own) if isinstance(item, Signal))
    assert (stream.kind, len(stream.time), stream.start) == (described[:3], rows, start)
    assert (stream.rate, stream.values.mean()) == pytest.approx((rate_hz, mean), rel=1e-3)


def test_the_command_names_a_channels_kind_and_lists_the_channels(capsys):
    command = ["read", str(SAMPLES / "recorders/ecg_on_dc01.edf"), "--kind", "ecg"]
    assert main([*command, "--columns", "dc01"]) == 0
    assert "ecg\n  5000 rows" in capsys.readouterr().out
    assert main([*command, "--columns", "DC02"]) == 2
    assert "1 'DC01'" in capsys.readouterr().err
    assert main(command) == 2
    assert "--columns" in capsys.readouterr().err


def test_a_bare_column_is_not_timed_as_intervals_when_it_is_another_kind(capsys):
    file = str(SAMPLES / "rr_text/one_column_ms.txt")
    assert main(["read", file, "--kind", "ppg", "--columns", "1"]) == 2
    assert "its rows have no times" in capsys.readouterr().err


def test_an_unknown_date_order_is_refused():
    with pytest.raises(InputError, match="dmy or mdy"):
        read(SAMPLES / "recorders/faros.edf", date_order="ymd")
