"""GENEActiv, ActiLife, Samsung Health, EmotiBit and BIDS: made-up samples, and altered copies."""

import gzip
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import wearlab
from wearlab.errors import CodeError, InputError
from wearlab.readers.common import archive
from wearlab.sheets.companions import companions
from wearlab.sheets.draft.rows import draft

SAMPLES = Path(__file__).parent.parent / "samples"
START = pd.Timestamp("2024-03-05 15:30", tz="UTC")
BIN, RAW = "geneactiv/wrist.bin", "actilife_csv/hipRAW.csv"
SAMSUNG = "samsung_health/com.samsung.shealth.tracker.heart_rate.202403061200.csv"
NAME = "emotibit/2024-03-05_09-30-00-000000"
CARD = f"{NAME}.csv"
PHYSIO = "bids_physio/sub-01/func/sub-01_task-rest_run-01_physio.tsv.gz"
SIDECAR = "bids_physio/sub-01/sub-01_task-rest_physio.json"
FILES = [BIN, RAW, SAMSUNG, CARD, PHYSIO]
# File, kind, rows, seconds from START to the first, rate, and each channel's mean.
KNOWN = [
    (BIN, "acc", 1200, 0.5, 50, [0.9836, -2.9430, 9.2228]),
    (BIN, "temperature", 4, 0.5, 1 / 6, [30.15]),
    (RAW, "acc", 900, 0, 30, [0.9883, -2.9414, 9.2234]),
    (SAMSUNG, "hr", 12, 0, 1 / 600, [65.5]),
    *((file, "ppg", 498, 0, 25, [7600.25, 170000.05]) for file in (CARD, "emotibit")),
    *((file, "eda", 300, 0, 15, [2.2492]) for file in (CARD, "emotibit", f"{NAME}_EA.csv")),
    *(
        (file, "acc", 498, 0, 25, [0.9824, -2.9426, 9.2125])
        for file in (CARD, "emotibit", f"{NAME}_AY.csv")
    ),
    (PHYSIO, "ppg", 1500, None, 50, [0.0393]),
    (PHYSIO, "resp", 1500, None, 50, [-2487.27]),
]


def read(path):
    return wearlab.read(SAMPLES / path, timezone="America/Chicago")


def kinds(path):
    return {stream.kind: stream for stream in read(path)}


def assert_same(one, other):
    assert (one.kind, one.start) == (other.kind, other.start)
    assert_allclose(one.time, other.time, atol=1e-5)
    assert_allclose(one.values, other.values)


@pytest.fixture
def altered(tmp_path):
    """Changes a file within a copy of its export."""

    def write(sample, change=lambda text: text):
        export = Path(sample).parts[0]
        shutil.copytree(SAMPLES / export, tmp_path / export, dirs_exist_ok=True)
        text = (SAMPLES / sample).read_bytes().decode("latin-1")
        (tmp_path / sample).write_bytes(change(text).encode("latin-1"))
        return tmp_path / sample

    return write


@pytest.mark.parametrize(("file", "kind", "rows", "start_s", "rate_hz", "means"), KNOWN)
def test_samples_give_their_known_values(file, kind, rows, start_s, rate_hz, means):
    stream = kinds(file)[kind]
    assert (len(stream.time), stream.meta["format"]) == (rows, Path(file).parts[0])
    assert_allclose(np.nanmean(stream.values, axis=0), means, rtol=1e-6, atol=6e-5)
    assert (stream.start and (stream.start - START).total_seconds()) == start_s
    assert stream.rate == pytest.approx(rate_hz, rel=5e-4)
    kept = repr((stream.source, stream.channels, stream.meta))
    assert not re.search("P01|1900|00001|AAAA|sub-01", kept)


@pytest.mark.parametrize("file", FILES)
def test_a_folder_and_its_zip_read_like_the_file(file, tmp_path):
    export = Path(file).parts[0]
    packed = shutil.make_archive(tmp_path / "export", "zip", SAMPLES, export)
    for folder, zipped, alone in zip(read(export), read(packed), read(file), strict=True):
        assert_same(folder, zipped)
        assert_allclose(folder.values, alone.values)
        assert_allclose(folder.time, alone.time, atol=1e-3)


@pytest.mark.parametrize("file", FILES)
def test_damage_is_never_taken_for_a_fault_of_the_code(file, altered):
    for at in np.random.default_rng(0).integers(10, 2500, 5):
        for change in (lambda t, at=at: t[:at], lambda t, at=at: t[:at] + "\x07" + t[at + 1 :]):
            try:
                assert all((np.diff(s.time) > 0).all() for s in read(altered(file, change)))
            except InputError as error:
                assert not isinstance(error, CodeError)


def test_geneactiv_cut_within_a_page_keeps_its_whole_samples(altered, monkeypatch):
    monkeypatch.setattr(archive, "_CHUNK_BYTES", 1000)
    cut = altered(BIN, lambda text: text.replace("Pages:4", "Pages:9999").rstrip()[:-1205])
    acc = kinds(cut)["acc"]
    assert_allclose(acc.values, kinds(BIN)["acc"].values[:1099])
    assert "cut short" in str(acc.meta["notes"])


def test_a_damaged_geneactiv_page_is_a_gap(altered):
    acc = kinds(altered(BIN, lambda text: text.replace("09:30:06:500", "09:3?:06:500")))["acc"]
    assert_allclose(acc.time, np.r_[0:300, 600:1200] / 50)


@pytest.mark.parametrize(("zone", "hours"), [("GMT +05:30", -11.5), ("GMT -4", -2), ("GMT", -6)])
def test_geneactiv_in_other_zones_and_locales(zone, hours, altered):
    def change(text):
        text = text.replace("GMT -06:00", zone).replace("Notes:", "Notes:Zo\xeb\0\0\0")
        return re.sub(r"(\d)\.(\d)", r"\1,\2", text)

    acc, temperature = read(altered(BIN, change))
    assert (acc.start - START).total_seconds() == 3600 * hours + 0.5
    assert temperature.values.mean() == pytest.approx(30.15)


def test_actilife_zeros_are_missing():
    assert np.isnan(read(RAW)[0].values).all(axis=1).tolist() == [False] * 840 + [True] * 60


@pytest.mark.parametrize(
    ("layout", "date"),
    [
        ("dd/MM/yyyy", "05/03/2024"),
        ("dd.MM.yy", "05.03.24"),
        ("yyyy-MM-dd", "2024-03-05"),
        ("yy/MM/dd", "24/03/05"),
        ("d-MMM-yy", "5-Mar-24"),
    ],
)
def test_actilife_dates_follow_the_stated_order(layout, date, altered):
    file = altered(RAW, lambda text: text.replace("M/d/yyyy", layout).replace("3/5/2024", date))
    assert read(file)[0].start == START


def stamped(text, without=()):
    lines = text.splitlines()
    rows = [f"3/5/2024 09:30:{i / 30:06.3f},{row}" for i, row in enumerate(lines[11:])]
    rows = [row for i, row in enumerate(rows) if i not in without]
    return "\n".join([*lines[:10], f"Timestamp,{lines[10]}", *rows, ""])


@pytest.mark.parametrize(
    "change",
    [
        stamped,
        lambda text: re.sub("Accelerometer X.*\n", "", text),
        lambda text: re.sub("Timestamp.*\n", "", stamped(text)),
        lambda text: re.sub(r"(-?\d)\.(\d{3})", r'"\1,\2"', text),
        lambda text: text.replace(",", ";").replace(".", ","),
    ],
)
def test_actilife_options_and_locales_change_nothing(change, altered):
    assert_same(read(altered(RAW, change))[0], read(RAW)[0])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: text.replace("ss) 00:00:00", "ss) 00:01:00"), "counts"),
        (lambda text: text.replace("at 30 Hz", ""), "no rate"),
        (lambda text: stamped(text, without=range(100, 400)), "does not follow"),
    ],
)
def test_actilife_refusals(change, cause, altered):
    with pytest.raises(InputError, match=cause):
        read(altered(RAW, change))


def test_samsung_hours_give_way_to_their_readings(altered):
    row = "2024-03-05 16:00:00.000,,"
    file = altered(SAMSUNG, lambda text: text.replace(row, f"{row}a1.binning_data.json", 1))
    assert "sum up" in str(read(file)[0].meta["notes"])
    bins = file.parent / "jsons/com.samsung.shealth.tracker.heart_rate/a/a1.binning_data.json"
    bins.parent.mkdir(parents=True)
    first_ms = 1000 * (int(START.timestamp()) + 1800)
    minutes = [{"start_time": first_ms + 60_000 * i, "heart_rate": 90 + i} for i in range(3)]
    bins.write_text(json.dumps(minutes))
    [hr] = read(file)
    assert hr.time[2:7].tolist() == [1200, 1800, 1860, 1920, 2400]
    assert hr.values[2:7, 0].tolist() == [62, 90, 91, 92, 64]
    assert bins in companions(str(file))


def test_samsung_devices_worn_together_stay_apart(altered):
    streams = read(altered(SAMSUNG, lambda text: text.replace("AAAAAAAAAA", "BBBBBBBBBB", 2)))
    assert [(s.source, len(s.time)) for s in streams] == [("device 1", 10), ("device 2", 2)]


def test_an_older_samsung_table_has_no_prefix(altered):
    file = altered(SAMSUNG, lambda text: text.replace("com.samsung.health.heart_rate.", ""))
    assert_same(read(file)[0], read(SAMSUNG)[0])


def test_emotibit_rows_that_share_a_stamp_are_spread_back(altered):
    file = altered(f"{NAME}_PG.csv", lambda text: re.sub(r"600\.0[04]0000", "600.080000", text))
    assert_same(read(file)[0], read(f"{NAME}_PG.csv")[0])


def test_a_lost_emotibit_packet_shifts_no_other_sample(altered):
    acc = kinds(altered(CARD, lambda text: text.replace("-0.300,-0.299,-0.304", "-0.3", 1)))["acc"]
    expected = kinds(CARD)["acc"].values.copy()
    expected[3:6, 1] = np.nan
    assert_allclose(acc.values, expected)


def test_the_emotibit_clock_follows_the_least_delayed_times(tmp_path):
    """The device runs 100 ppm slow, and most of the computer's times arrive 300 ms late."""
    rows = []
    for second in range(1000):
        rows.append(f"{1000 * second},1,1,EA,1,100,2.0")
        local = pd.Timestamp("2024-03-05 09:30") + pd.Timedelta(second * 1.0001, "s")
        delay_ms = 300 if second % 100 else 0
        rows.append(f"{1000 * second + delay_ms},1,1,TL,1,100,{local:%Y-%m-%d_%H-%M-%S-%f}")
    rows += ["5000,1,1,BI,1,100,900", "5910,1,1,BI,1,100,910", "5910,1,1,HR,1,100,66"]
    (tmp_path / "card.csv").write_text("\n".join([*rows, ""]))
    streams = kinds(tmp_path / "card.csv")
    assert abs((streams["eda"].start - START).total_seconds()) < 1e-4
    assert streams["eda"].time[-1] == pytest.approx(999.0999, abs=1e-4)
    assert_allclose(streams["rr"].time, [0.9, 1.81], atol=1e-3)
    assert streams["hr"].values.tolist() == [[66]]


def test_two_emotibit_recordings_are_not_mixed(altered):
    file = altered(f"{NAME}_EA.csv")
    shutil.copy(file, file.with_name("later_EA.csv"))
    with pytest.raises(InputError, match="more than one"):
        read(file.parent)


def test_the_nearest_bids_description_wins_and_all_are_inputs(altered, tmp_path):
    file = altered(PHYSIO)
    own = file.with_name("sub-01_task-rest_run-01_physio.json")
    own.write_text('{"SamplingFrequency": 100, "cardiac": {"Description": "ECG", "Units": "mV"}}')
    file.with_name("sub-01_task-other_physio.json").write_text('{"SamplingFrequency": 1}')
    ecg = kinds(file)["ecg"]
    assert ecg.rate == pytest.approx(100)
    assert_allclose(ecg.values, kinds(PHYSIO)["ppg"].values / 1000)
    assert set(companions(str(file))) == {file, own, tmp_path / SIDECAR}


@pytest.mark.parametrize(("kind", "width_s"), [("ecg", 0.012), ("ppg", 0.12)])
def test_an_undescribed_cardiac_column_is_told_by_its_shape(kind, width_s, tmp_path):
    phase_s = np.arange(5000) / 250 % 0.9 - 0.45
    wave = np.exp(-0.5 * (phase_s / width_s) ** 2) + np.random.default_rng(0).normal(0, 0.02, 5000)
    np.savetxt(tmp_path / "a_physio.tsv.gz", wave, "%.3f")
    (tmp_path / "a_physio.json").write_text('{"SamplingFrequency": 250, "Columns": ["cardiac"]}')
    assert list(kinds(tmp_path / "a_physio.tsv.gz")) == [kind]


def test_bids_cells_without_a_value_keep_their_place(altered):
    file = altered(PHYSIO)
    file.write_bytes(gzip.compress(gzip.decompress(file.read_bytes()).replace(b"180", b"n/a", 1)))
    assert_allclose(kinds(file)["ppg"].values[:3, 0], [98, np.nan, 244])


def test_a_bids_number_that_reads_two_ways_is_refused(altered):
    file = altered(PHYSIO)
    file.write_bytes(gzip.compress(b"98\t-2,500\n180\t-2,491\n"))
    with pytest.raises(InputError, match="decimals or thousands"):
        read(file)


def test_a_bids_table_needs_a_description_that_fits(altered):
    sidecar = altered(SIDECAR, lambda text: text.replace('"cardiac",', ""))
    with pytest.raises(InputError, match="2 columns"):
        read(sidecar.parent)
    sidecar.unlink()
    with pytest.raises(InputError, match="no JSON file"):
        read(sidecar.parent)


def test_the_other_axes_are_inputs():
    found = companions(str(SAMPLES / f"{NAME}_AX.csv"))
    assert found == [SAMPLES / f"{NAME}_A{axis}.csv" for axis in "XYZ"]


@pytest.mark.parametrize("file", FILES)
def test_a_draft_gives_each_export_one_row(file, altered, tmp_path):
    altered(file)
    drafted = draft(tmp_path, tmp_path)
    [row] = drafted.ready
    assert read(tmp_path / row["file"])[0].meta["format"] == Path(file).parts[0]
    assert drafted.needs_zone == (file == RAW)
