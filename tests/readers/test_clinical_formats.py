"""EDF and WFDB, against signals that their libraries wrote and against public records."""

from datetime import date, time

import edfio
import numpy as np
import pandas as pd
import pytest
import wfdb
from numpy.testing import assert_allclose

import wearlab
from wearlab.errors import InputError
from wearlab.readers.common.units import convert

WAVE = np.sin(np.arange(400) / 7)
START = pd.Timestamp("2024-03-05 15:00", tz="UTC")


def write_edf(path, file=edfio.Edf, signal=edfio.EdfSignal):
    units = [("ECG II", "mV"), ("Acc", "g"), ("Acc", "g"), ("Acc", "g"), ("EEG Fz", "uV")]
    file(
        [signal(WAVE, 100, label=label, physical_dimension=unit) for label, unit in units],
        patient=edfio.Patient(name="Secret"),
        recording=edfio.Recording(startdate=date(2024, 3, 5)),
        starttime=time(9),
        annotations=[edfio.EdfAnnotation(1.5, 2, "Walk")],
    ).write(path)
    return path


@pytest.mark.parametrize("types", [(edfio.Edf, edfio.EdfSignal), (edfio.Bdf, edfio.BdfSignal)])
def test_edf_signals_and_annotations(types, tmp_path):
    path = write_edf(tmp_path / "a", *types)
    ecg, acc, eeg, marks = streams = wearlab.read(path, timezone="America/Chicago")
    assert (ecg.start, acc.channels, eeg.kind) == (START, ("x", "y", "z"), "other")
    assert_allclose(ecg.values[:, 0], WAVE / 1000, atol=1e-7)
    assert_allclose(acc.values[:, 2], WAVE * 9.80665, atol=1e-3)
    assert (marks.start, marks.meta["labels"]) == (START + pd.Timedelta(1.5, "s"), ["Walk"])
    assert "Secret" not in repr(streams)
    unzoned = wearlab.read(path)[0]
    assert unzoned.start is None and "timezone" in unzoned.meta["notes"][0]


def test_edf_gaps_stay_gaps(tmp_path):
    path = write_edf(tmp_path / "a")
    path.write_bytes(path.read_bytes().replace(b"EDF+C", b"EDF+D").replace(b"+3\x14", b"+9\x14"))
    assert_allclose(wearlab.read(path)[0].time[299:301], [2.99, 9])


@pytest.mark.parametrize("length", [200, 1000, 2000])
def test_edf_cut_before_a_whole_record(length, tmp_path):
    path = write_edf(tmp_path / "a")
    path.write_bytes(path.read_bytes()[:length])
    with pytest.raises(InputError, match="cut short"):
        wearlab.read(path)


def test_public_edf_with_cut_labels_and_padding(public):
    streams = wearlab.read(public("wrist-ppg-exercise") / "s3_run.edf")
    assert [s.kind for s in streams] == ["ecg", "ppg", "gyro", "acc", "acc", "mag", "other"]
    assert 1.1 <= np.isnan(streams[1].values).sum() / 256 <= 2.2
    assert np.nanmedian(np.linalg.norm(streams[3].values, axis=1)) == pytest.approx(9.8, abs=3)


@pytest.mark.parametrize("name", ["100.hea", "100.dat"])
def test_public_wfdb_record(name, public):
    (ecg,) = wearlab.read(public("mitdb") / name)
    assert (ecg.channels, len(ecg.time), ecg.start) == (("MLII", "V5"), 650000, None)
    assert_allclose(ecg.values[0], (np.array([995, 1011]) - 1024) / 200e3)  # from the header


def test_wfdb_kinds_and_damage(tmp_path):
    table = np.column_stack([WAVE, WAVE])
    wfdb.wrsamp(
        "r", 125, ["mV", "NU"], ["II,", "PLETH,"], table, fmt=["16"] * 2, write_dir=tmp_path
    )
    ecg, ppg = wearlab.read(tmp_path / "r.hea")
    assert (ecg.kind, ppg.kind, ppg.rate) == ("ecg", "ppg", pytest.approx(125))
    assert_allclose(ppg.values[:, 0], WAVE, atol=1e-4)
    data = tmp_path / "r.dat"
    data.write_bytes(data.read_bytes()[:800])
    cut = wearlab.read(tmp_path / "r.hea")[1]
    assert_allclose(cut.values[:, 0], WAVE[:200], atol=1e-4)
    assert "200 of its 400" in cut.meta["notes"][0]
    header = tmp_path / "r.hea"
    header.write_text(header.read_text().replace("/mV", "/µV"), "utf-8")
    assert_allclose(wearlab.read(header)[0].values[:, 0], WAVE[:200] / 1e6, atol=1e-10)
    data.unlink()
    with pytest.raises(InputError, match="missing"):
        wearlab.read(tmp_path / "r.hea")


@pytest.mark.parametrize(
    ("value", "unit", "kind", "expected"),
    [
        (1000, "mg", "acc", 9.80665),
        (2, "m/(s^2)", "acc", 2),
        (180, "°/s", "gyro", np.pi),
        (5, "µV", "ecg", 5e-6),
        (800, "milliseconds", "rr", 0.8),
        (3, "microsiemens", "eda", 3),
        (212, "F", "temperature", 100),
        (7, "mV", "ppg", 7),
    ],
)
def test_units(value, unit, kind, expected):
    assert_allclose(convert([value], unit, kind), [expected])


def test_an_unknown_unit_lists_the_known():
    with pytest.raises(InputError, match="V, mV, uV"):
        convert([1], "g", "ecg")
