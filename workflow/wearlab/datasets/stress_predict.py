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
    extent="5 of 35 people, from the authors' own repository.",
    repository="italha-d/Stress-Predict-Dataset",
    commit="f49d2eae603f90c3f0140fbbbae7c0480d651023",
    sums=Path(__file__).with_suffix(".sha256"),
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
