"""A small file that unpacks to a huge table is refused before it is held in memory."""

import gzip
import tracemalloc

import h5py
import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from scipy.io import savemat

from wearlab.errors import InputError
from wearlab.readers.tables.stated import read_stated
from wearlab.sheets.study import RECORDING, read_sheets

ROWS = 30_000_000


def many_rows(path):
    """Within the limit of 200 times its size, since some of its rows vary."""
    rng = np.random.default_rng(0)
    parts = (b"%d\n" % rng.integers(10**9) + b"0\n" * 500 for _ in range(ROWS // 500))
    path.write_bytes(gzip.compress(b"x\n" + b"".join(parts), 1))


def one_line(path):
    noise = np.random.default_rng(0).bytes(100_000).hex().encode()
    path.write_bytes(gzip.compress(b"x\n" + noise + b"1" * 10_000_000, 1))


def repeated_number(path):
    pq.write_table(pa.table({"x": np.zeros(ROWS, np.int8)}), path)


def repeated_text(path):
    texts = pa.DictionaryArray.from_arrays(np.zeros(100_000, np.int32), ["1" * 50_000])
    pq.write_table(pa.table({"x": texts}), path, store_schema=False)


def matlab(path):
    savemat(path, {"x": np.zeros(ROWS, np.int8)}, do_compression=True, appendmat=False)


def hdf5(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("x", (10**10,), float, chunks=(1000,))


@pytest.mark.parametrize(
    "write", [many_rows, one_line, repeated_number, repeated_text, matlab, hdf5]
)
def test_it_is_refused(write, tmp_path):
    write(path := tmp_path / "table")
    assert path.stat().st_size < 3e6
    row = dict.fromkeys(RECORDING, "") | {"file": str(path), "kind": "ppg", "columns": "x"}
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"limit of|over 4 MB"):
            read_stated(row | {"rate_hz": 50, "scale": 1, "offset": 0})
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


def test_a_sheet_with_a_stray_cell_in_its_last_corner_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["subject", "file"])
    book.active["XFD1048576"] = "x"
    book.save(tmp_path / "recordings.xlsx")
    with pytest.raises(InputError, match="XFD1048576"):
        read_sheets({"recordings": tmp_path / "recordings.xlsx"})
