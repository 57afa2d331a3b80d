"""Stress-Predict: an Empatica E4 through a Stroop test, an interview and hyperventilation."""

from collections.abc import Iterator
from datetime import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.cohort import Attribute, Item, Marked, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.readers.common.dispatch import read
from wearlab.stream import Stream
from wearlab.text.clock import EPOCH

NAMES = {"e4": "Empatica E4"}
SOURCE = Source(
    title="Stress-Predict",
    publisher="Iqbal et al.",
    citation="Iqbal et al. Stress Monitoring Using Wearable Sensors: A Pilot Study and"
    " Stress-Predict Dataset. Sensors 22, 8135 (2022). doi:10.3390/s22218135; and"
    " doi:10.1007/s40846-022-00700-z",
    references="iqbal2022",
    terms="MIT licence.",
    extent="12 of 35 people, from the authors' own repository.",
    repository="italha-d/Stress-Predict-Dataset",
    commit="f49d2eae603f90c3f0140fbbbae7c0480d651023",
    sums=Path(__file__).with_suffix(".sha256"),
)
_LOG = "Processed_data/Time_logs.xlsx"
_SCORES = "Processed_data/Questionnaires_scores.xlsx"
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
_AGREEING_S = 120


def subjects() -> dict[str, list[str]]:
    people = sorted({name.split("/")[1] for name in SOURCE.checksums if name.startswith("Raw")})
    return {
        person: [_LOG, _SCORES, *(name for name in SOURCE.checksums if f"/{person}/" in name)]
        for person in people
    }


def load(folder: Path, subject: str) -> Iterator[Item]:
    yield from _questionnaires(folder / _SCORES, subject)
    streams = {stream.kind: stream for stream in read(folder / "Raw_data" / subject)}
    for stream in streams.values():
        yield Signal("1", "e4", "wrist", stream)
    yield from (Marked("1", time_s, 0.0, "") for time_s in _stamps_s(streams["event"]))
    first_s, last_s = _stamps_s(streams["eda"])[[0, -1]]
    log = _log_row(folder / _LOG, subject)
    logged_s = [[_unix_s(log[c], first_s) for c in columns] for _, columns in _PHASES.values()]
    # The band was often started after the logged baseline, and stopped before the last rest's end.
    spans_s = _by_presses(np.array(logged_s), _stamps_s(streams["event"])).clip(first_s, last_s)
    for (trial, (activity, _)), (start_s, end_s) in zip(_PHASES.items(), spans_s, strict=True):
        yield Trial("1", trial, activity, start_s, end_s)


def _by_presses(logged_s: Floats, presses_s: Floats) -> Floats:
    """Seven presses bound the tasks and their rests more finely than the log. S06's do not."""
    presses_s, spans_s = presses_s[:7], logged_s.copy()
    if np.abs(presses_s - np.append(logged_s[1:7, 0], logged_s[6, 1])).max() <= _AGREEING_S:
        spans_s[1:7] = np.column_stack([presses_s[:-1], presses_s[1:]])
        spans_s[0], spans_s[7:] = spans_s[0].clip(max=presses_s[0]), spans_s[7:].clip(presses_s[-1])
    return spans_s


def _stamps_s(stream: Stream) -> Floats:
    return (stream.start or EPOCH).timestamp() + stream.time


def _questionnaires(path: Path, subject: str) -> Iterator[Attribute]:
    """The authors' totals: of all 40 items of the STAI, and of the 10 of the PSS."""
    for name, sheet in pd.read_excel(path, sheet_name=None, header=None, index_col=0).items():
        column = list(sheet.iloc[0]).index(subject)
        for when, total in zip(("before", "after"), sheet.loc["Total"].iloc[column:], strict=False):
            yield Attribute(f"{name.split()[0].lower()}_{when}", f"{total:g}")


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
