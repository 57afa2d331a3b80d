"""A long plain table through its stated columns, against pandas.read_csv: `tables.py [HOURS]`."""

import resource
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import cpu_seconds

# isort: split
import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from wearlab.readers.tables.stated import read_stated

RATE_HZ = 64
ROW = {"kind": "ppg", "columns": "ppg", "time_column": "t", "time_unit": "s", "rate_hz": 0}
ROW |= dict.fromkeys(["unit", "source", "timezone", "start"], "")


def peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def write(path: Path, hours: int) -> None:
    rng, hour_s = np.random.default_rng(0), np.arange(3600 * RATE_HZ) / RATE_HZ
    with csv.CSVWriter(path, pa.schema({"t": pa.float64(), "ppg": pa.float64()})) as writer:
        for hour in range(hours):
            ppg = rng.normal(0, 50, len(hour_s)).round(2)
            writer.write(pa.table({"t": hour_s + 3600 * hour, "ppg": ppg}))


if __name__ == "__main__":
    hours = int(sys.argv[1]) if sys.argv[1:] else 168
    with TemporaryDirectory() as folder:
        write(path := Path(folder, "long.csv"), hours)
        before_mb, rows = peak_mb(), hours * 3600 * RATE_HZ
        ours_s = cpu_seconds(lambda: read_stated(ROW | {"file": path}), 1)
        used_mb = peak_mb() - before_mb
        peer_s = cpu_seconds(lambda: pd.read_csv(path), 1)
    print(f"{rows:,} rows: {ours_s:.1f} s, {ours_s / peer_s:.2f} times pandas.read_csv")
    print(f"{used_mb:.0f} MB, {used_mb / (16 * rows / 2**20):.2f} times its times and values")
