import gzip
import pickle
from datetime import datetime, timedelta

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from checkout import ROOT
from wearlab import InputError
from wearlab.readers.tables.stated import read_stated
from wearlab.text import blocks

CASES = ROOT / "tests/samples/tables"
EMPTY = dict.fromkeys(["unit", "time_column", "time_unit", "source", "start", "columns"], "")
SIGNAL = np.arange(60.0).reshape(20, 3) / 8
TIMED = {"time_column": "t", "time_unit": "s"}


def stated(file, **row):
    defaults = {"file": file, "kind": "ppg", "rate_hz": 50, "timezone": "America/Chicago"}
    return read_stated(EMPTY | defaults | row)


@pytest.fixture
def text(tmp_path):
    def read(content, encoding="utf-8", **row):
        (tmp_path / "f").write_bytes(content.encode(encoding))
        return stated(tmp_path / "f", **row)

    return read


@pytest.mark.parametrize(
    ("file", "columns", "lost"),
    [
        ("dropout_one_column.csv", "green", range(100, 200)),
        ("dropout_one_column.csv", "1", range(100, 200)),
        ("dropout_two_columns.csv", "green+red", range(100, 200)),
        ("leading_nan.csv", "1", range(100)),
    ],
)
def test_lost_samples_keep_their_time(file, columns, lost):
    stream = stated(CASES / file, columns=columns)
    assert stream.time == pytest.approx(np.arange(500) / 50)
    assert list(np.flatnonzero(np.isnan(stream.values[:, 0]))) == list(lost)
    assert "100 rows without a value" in stream.meta["notes"][0]


@pytest.mark.parametrize(
    "content",
    [
        "a\n\n1\n\n2\n\n3\n\n4\n\n",
        "a,b\n1,0\n2,0\n\n3,0\n4,0\n,\n,\n",
        "# a b\n 1  0\n 2  0\n# paused\n 3  0\n 4  0\n",
        "Patch 7\na;b\n[mV];[mV]\n1;0\n2;0\na;b\n3;0\n4;0",
    ],
)
def test_what_only_lays_a_table_out_takes_no_time(content, text):
    assert list(text(content, columns="a").values[:, 0]) == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("file", "row", "count", "rate"),
    [
        ("units_row.csv", TIMED | {"columns": "green"}, 100, 50),
        ("spaces.txt", TIMED | {"columns": "2", "time_column": "1"}, 100, 50),
        ("elapsed_clock.csv", {"kind": "hr", "columns": "hr", "time_column": "t"}, 10, 1),
    ],
)
def test_layouts(file, row, count, rate):
    stream = stated(CASES / file, **row)
    assert stream.time == pytest.approx(np.arange(count) / rate)


@pytest.mark.parametrize(
    ("file", "row", "told"),
    [
        ("decimal_comma_one_column.csv", {"columns": "1"}, "may mark decimals"),
        ("two_digit_year.csv", {"columns": "hr", "time_column": "t"}, "day or year first"),
        ("rounded_unix_times.csv", TIMED | {"columns": "hr"}, "rounded"),
        ("units_row.csv", {"columns": "red"}, "Its columns are: t, green"),
    ],
)
def test_refusals(file, row, told):
    with pytest.raises(InputError, match=told):
        stated(CASES / file, **row)


@pytest.mark.parametrize("cell", ["12.5*", "#DIV/0!"])
def test_a_spoilt_first_cell_is_no_unit(cell, text):
    with pytest.raises(InputError, match="line 2"):
        text(f"a\n{cell}\n1\n2\n", columns="a")


def test_thousands_and_decimals(text):
    stream = stated(CASES / "thousands_points.csv", columns="y")
    assert list(stream.values[:2, 0]) == [980, 1020]
    assert list(text("a\n1\n1.125\n2\n", columns="a").values[:, 0]) == [1, 1.125, 2]
    assert list(text("72,5\n73\n71,8\n", columns="1").values[:, 0]) == [72.5, 73, 71.8]


@pytest.mark.parametrize(
    "row", [{"unit": "1/64 g"}, {"unit": "g/64"}, {"unit": "mg", "scale": 10, "offset": 360}]
)
def test_raw_counts(row):
    stream = stated(CASES / "gravity_64g.csv", kind="acc", columns="x+y+z", **row)
    assert stream.values[0, 2] == pytest.approx(9.80665)


@pytest.mark.parametrize(
    ("times", "seconds"),
    [
        ("23:59:59 00:00:01", 2),
        ("59:59.5 00:00.5", 1),
        ("11:59:59AM 12:00:01PM", 2),
        ("2024-03-10T01:59:59 2024-03-10T03:00:01", 2),
    ],
)
def test_clocks_that_turn_over(times, seconds, text):
    stream = text(
        "t,a\n" + "".join(f"{t},1\n" for t in times.split()), columns="a", time_column="t"
    )
    assert np.diff(stream.time) == pytest.approx([seconds])


def test_a_date_and_a_time_in_two_columns(text):
    stream = text(
        "d;t;a\n25/3/2024;9:00:00;1\n25/3/2024;9:00:01;1\n", columns="a", time_column="d+t"
    )
    assert stream.start == pd.Timestamp("2024-03-25 14:00Z")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("size", [150, 333, 1 << 20])
def test_blocks_change_nothing(size, encoding, text, monkeypatch):
    monkeypatch.setattr(blocks, "_BLOCK_CHARACTERS", size)
    values = np.r_[0.5, 1 + np.arange(1, 100) / 1000]
    rows = "".join(f"{n}\t{value:.3f}\r\n" for n, value in enumerate(values)).replace(".", ",")
    stream = text(f"t\ta\r\n{rows}", encoding, columns="a", **TIMED)
    assert stream.values[:, 0] == pytest.approx(values)
    with pytest.raises(InputError, match="line 102"):
        text(f"t\ta\r\n{rows}100\tx\r\n", encoding, columns="a", **TIMED)


def write_hdf5(path):
    with h5py.File(path, "w", userblock_size=512) as file:
        file["data/sig"], file["fs"] = SIGNAL.T, [[50.0]]


FRAME = pd.DataFrame(SIGNAL, columns=["a", "b", "c"])
WRITERS = {
    "f.mat": (
        lambda p: savemat(p, {"data": {"sig": SIGNAL.T}, "fs": 50}),
        "data.sig:2",
        "data.sig",
    ),
    "f.h5": (write_hdf5, "data.sig:2", "data.sig"),
    "f.npy": (lambda p: np.save(p, SIGNAL.astype(">f4")), "2", "20 x 3"),
    "f.npz": (lambda p: np.savez(p, b=SIGNAL[:, 1], c=SIGNAL, o=np.array([{}])), "b", r"b \(20\)"),
    "r.npy": (lambda p: np.save(p, FRAME.to_records()), "b", r"b \(20\)"),
    "f.parquet": (FRAME.to_parquet, "b", "a, b, c"),
    "f.xlsx": (lambda p: FRAME.to_excel(p, index=False, startrow=2), "B", "a, b, c"),
    "f.gz": (lambda p: p.write_bytes(gzip.compress(FRAME.to_csv().encode())), "b", "a, b, c"),
}


@pytest.mark.parametrize("name", WRITERS)
def test_other_formats(name, tmp_path):
    write, columns, listing = WRITERS[name]
    write(tmp_path / name)
    assert stated(tmp_path / name, columns=columns).values[:, 0] == pytest.approx(SIGNAL[:, 1])
    with pytest.raises(InputError, match=listing):
        stated(tmp_path / name, columns="lost")
    whole = (tmp_path / name).read_bytes()
    (tmp_path / name).write_bytes(whole[: len(whole) // 2])
    with pytest.raises(InputError):
        stated(tmp_path / name, columns=columns)


@pytest.mark.parametrize("suffix", ["parquet", "xlsx"])
def test_typed_times(suffix, tmp_path):
    times = [datetime(2024, 3, 5, 9, 30) + timedelta(seconds=n / 2) for n in range(20)]
    frame, path = FRAME.assign(t=times), tmp_path / f"f.{suffix}"
    (frame.to_parquet if suffix == "parquet" else frame.to_excel)(path)
    stream = stated(path, columns="a", time_column="t")
    assert (stream.start, stream.rate) == (pd.Timestamp("2024-03-05 15:30Z"), 2)


def test_a_worksheet_is_never_guessed(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "f.xlsx") as book:
        FRAME.to_excel(book, sheet_name="S01")
        (FRAME + 1).to_excel(book, sheet_name="S02")
    assert stated(path, columns="a", source="s02").values[0, 0] == 1
    with pytest.raises(InputError, match="S01, S02"):
        stated(path, columns="a")


def test_pickles_are_refused(tmp_path):
    np.save(tmp_path / "f.npy", np.array([{}]))
    (tmp_path / "f.pkl").write_bytes(pickle.dumps([1]))
    for name in ("f.npy", "f.pkl"):
        with pytest.raises(InputError, match="not safe"):
            stated(tmp_path / name, columns="1")
