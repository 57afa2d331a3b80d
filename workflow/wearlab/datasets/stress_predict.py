"""Stress-Predict: wrist EDA through a Stroop test, an interview and hyperventilation."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import sampled

SOURCE = Source(
    title="Stress-Predict",
    publisher="Iqbal et al.",
    citation="Iqbal et al. Stress Monitoring Using Wearable Sensors: A Pilot Study and"
    " Stress-Predict Dataset. Sensors 22, 8135 (2022). doi:10.3390/s22218135; and"
    " doi:10.1007/s40846-022-00700-z",
    terms="MIT licence.",
    home="https://github.com/italha-d/Stress-Predict-Dataset",
    extent="5 of 35 people, from the authors' own repository.",
    repository="italha-d/Stress-Predict-Dataset",
    commit="f49d2eae603f90c3f0140fbbbae7c0480d651023",
    path=str,
    sums="""
df03d3ace2f9f2812445ef9ebcddea742f6c05492dcf32c503189f2a9fdedd42  Processed_data/Time_logs.xlsx
42f2ad7fd695b9cf40ddaf7f690b3b7723d290d15502d2c91c02dbfcea840dc9  Raw_data/S02/EDA.csv
721bc85bbd733de7f952ff983c5cf732f93ccd280f7c9d0d1081d9a593ae7792  Raw_data/S02/TEMP.csv
ab2538cfd5f449837153b4e819f9233e47efc83f6d042a5ed080465a0a8f9fd2  Raw_data/S03/EDA.csv
d3b210b1c46b1142476b407c0dcf76fb2978121ee6515607b8ca8b7435cbfb07  Raw_data/S03/TEMP.csv
c28854fc056773e8987adc597a493a063aeafc268c993fb5b5587a52fffcc160  Raw_data/S04/EDA.csv
d60531f06d337618768077ce88f5aae949f40e388fd07f31a642e90e6443e578  Raw_data/S04/TEMP.csv
c7309a09aa1155def4c3ae9deaaa099ce3b2757f27c917d5e7996a96e6889165  Raw_data/S05/EDA.csv
6a24a00ba4b3cec80161674b24e8bba17f9d911764a2d4881e767b78b27e523f  Raw_data/S05/TEMP.csv
476baf362ab9ddd93d72fa2b5db45ae40ed7fdffc030bcb4a19331df79bd8b95  Raw_data/S06/EDA.csv
46f5378d58060b4c8a50140670c01456177d44609b7b66897ea8684adb6dfe26  Raw_data/S06/TEMP.csv
""",
)
_LOG = "Processed_data/Time_logs.xlsx"
# Each phase's activity, and the log's columns for its start and end.
_PHASES = {
    "baseline": ("baseline", "GH"),
    "stroop": ("stroop", "IJ"),
    "rest_1": ("rest", "KL"),
    "interview": ("interview", "MN"),
    "rest_2": ("rest", "OP"),
    "hyperventilation": ("hyperventilation", "QR"),
    "rest_3": ("rest", "ST"),
    "questionnaire": ("questionnaire", "UV"),
    "rest_4": ("rest", "WX"),
}
_HALF_DAY_S = 43_200


def subjects() -> dict[str, list[str]]:
    people = sorted({name.split("/")[1] for name in SOURCE.checksums if name != _LOG})
    return {s: [_LOG, f"Raw_data/{s}/EDA.csv", f"Raw_data/{s}/TEMP.csv"] for s in people}


def load(folder: Path, subject: str) -> Iterator[Item]:
    for kind, name in (("eda", "EDA"), ("temperature", "TEMP")):
        rows = np.loadtxt(folder / "Raw_data" / subject / f"{name}.csv")
        start = pd.Timestamp(rows[0], unit="s", tz="UTC")
        yield Signal("1", "e4", "wrist", replace(sampled(kind, rows[1], rows[2:]), start=start))
    # The button presses are finer than the log, but not every subject's follow the protocol.
    log = _log_row(folder / _LOG, subject)
    for trial, (activity, columns) in _PHASES.items():
        start_s, end_s = (_unix_s(log[column], start.timestamp()) for column in columns)
        yield Trial("1", trial, activity, start_s, end_s)


def _log_row(path: Path, subject: str) -> dict[str, Any]:
    """The subject's cells, by column letter."""
    from openpyxl import load_workbook

    rows = load_workbook(path, data_only=True).worksheets[0].iter_rows()
    row = next(row for row in rows if row[0].value == subject)
    return {cell.column_letter: cell.value for cell in row}


def _unix_s(clock: time, near_s: float) -> float:
    """The log is in UTC, to the minute, without am or pm: take the time nearest the recording."""
    clock_s = 60 * round(60 * clock.hour + clock.minute + clock.second / 60)
    return clock_s + _HALF_DAY_S * round((near_s - clock_s) / _HALF_DAY_S)
