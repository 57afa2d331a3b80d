"""The rate from a strap's intervals, against the strap's own rate, in five-minute periods.

Run: python benchmarks/missed_beats.py. It needs the user_N folders of MMASH, from
https://physionet.org/content/mmash/1.0.0/, in resources/mmash.
"""

from timing import DATA  # isort: skip

from pathlib import Path

import numpy as np
import pandas as pd

import wearlab

PERIOD_S = 300
FEWEST_READINGS = 100  # of the strap's own, in a period
LIMIT_BPM = 8
MISSED_SHARES = (0.0, 0.2, 0.35, 0.5)  # of the beats, removed at random


def read(file: Path) -> pd.DataFrame:
    rows = pd.read_csv(file)
    # Some rows of the second day are numbered -29.
    return rows.assign(
        time_s=pd.to_timedelta(rows.time).dt.total_seconds() + 86400 * (rows.day != 1)
    )


def missing(rows: pd.DataFrame, share: float, rng: np.random.Generator) -> pd.DataFrame:
    """The intervals without a share of their beats. A beat before a gap in the log stays."""
    before_gap = -rows.time_s.diff(-1) > rows.ibi_s.shift(-1) + 1.5
    kept = (rng.random(len(rows)) >= share) | before_gap
    rr_s = np.diff(rows.ibi_s.cumsum()[kept], prepend=0)
    return pd.DataFrame({"time_s": rows.time_s[kept], "rr_s": rr_s})


def periods(folder: Path, rng: np.random.Generator) -> pd.DataFrame:
    intervals, readings = read(folder / "RR.csv"), read(folder / "Actigraph.csv")
    own = readings.HR.where(readings.HR > 0).groupby(readings.time_s // PERIOD_S)
    own_bpm = own.mean().where(own.count() >= FEWEST_READINGS)
    parts = []
    for share in MISSED_SHARES:
        rows = wearlab.hrv(missing(intervals, share, rng), window=PERIOD_S)
        parts.append(rows.assign(own_bpm=own_bpm, missed=share).dropna(subset="own_bpm"))
    return pd.concat(parts)


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    table = pd.concat(periods(folder, rng) for folder in sorted((DATA / "mmash").glob("user_*")))
    for share, rows in table.groupby("missed"):
        errors_bpm = (rows.hr_bpm - rows.own_bpm).dropna().abs()
        print(
            f"{share:.0%} removed: {len(errors_bpm) / len(rows):.1%} of {len(rows)} answered,"
            f" {(errors_bpm > LIMIT_BPM).mean():.1%} of those over {LIMIT_BPM} bpm off,"
            f" {rows.irregular.sum()} irregular"
        )
