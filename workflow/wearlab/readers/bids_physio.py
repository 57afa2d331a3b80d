"""The physiological recordings of a BIDS data set: ``*_physio.tsv.gz``.

The table has no header and no clock. JSON files beside or above it give its rate and its columns.
The standard's ``cardiac`` may be a PPG or an ECG, so the description or else the shape decides.
"""

import json
import re
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.readers.common.archive import Entry, entries
from wearlab.readers.common.labelled import COUNTS, Signal, grouped, kinds_named
from wearlab.readers.common.long_table import row_blocks
from wearlab.readers.common.many import within
from wearlab.readers.common.probe import Probe
from wearlab.readers.common.sidecars import bids_descriptions, inherited
from wearlab.readers.common.text import columns
from wearlab.readers.common.units import convertible
from wearlab.signal.spill import concatenated
from wearlab.stream import Stream
from wearlab.text.clock import Clock
from wearlab.text.decode import decode, head_text
from wearlab.text.delimited import split, unique_keys

PRIORITY = -1  # another device's folder may hold such a file too
_DEPTH = 3  # sub-01/ses-01/func
_NAME = re.compile(r"(.*_)?physio\.tsv(\.gz)?")
_CARDIAC = re.compile(r"cardiac\w*|pulse", re.IGNORECASE)
_DESCRIBED = {"ecg": r"\be[ck]g\b|electrocardio", "ppg": r"\bppg\b|pleth|oximet"}
_SLOWEST_ECG_HZ = 80.0
_QRS_HZ, _PULSE_HZ = (10.0, 30.0), (0.7, 30.0)
# A QRS complex puts a good share of the power above 10 Hz, and in spikes, which noise does not.
_QRS_SHARE, _QRS_KURTOSIS = 0.08, 4.5
_PIECE_S, _MOST_PIECES = 5.0, 60
_Description = dict[str, Any]


def recognises(probe: Probe) -> bool:
    return bool(_tables(probe))


def read(probe: Probe, clock: Clock) -> list[Stream]:
    tables = _tables(probe)
    if not tables:
        raise InputError("it holds no *_physio.tsv.gz", "Check the file and its format.")
    if len({re.sub(r"_recording-[^_]*", "", table.name) for table in tables}) > 1:
        raise InputError("it holds more than one run", "Give each as a recording of its own.")
    descriptions = [_description(probe, table) for table in tables]
    starts_s = [_number(description, "StartTime") or 0.0 for description in descriptions]
    streams = []
    for table, description, start_s in zip(tables, descriptions, starts_s, strict=True):
        notes: list[str] = []
        signals = _signals(table, description, notes)
        for stream in grouped(signals, clock.origin(), notes):
            stream = replace(stream, meta=stream.meta | {"start_in_scan_s": start_s})
            streams.append(_later(stream, start_s - min(starts_s)))
    return streams


def _tables(probe: Probe) -> list[Entry]:
    """Found by name. A single file of another name needs a JSON file of that name beside it."""
    if probe.path.is_dir() or probe.members:
        found = within(probe, ".gz", _DEPTH) + within(probe, ".tsv", _DEPTH)
        named = {e.name: e for e in found if _NAME.fullmatch(PurePosixPath(e.name).name)}
        return [entry for name, entry in named.items() if f"{name}.gz" not in named]
    if "_stim." in probe.path.name:  # a stimulus has the same layout
        return []
    heads = (Entry(path).head() for path in bids_descriptions(probe.path))
    is_described = any(b'"Columns"' in head and b'"SamplingFrequency"' in head for head in heads)
    return entries(probe) if _NAME.fullmatch(probe.path.name) or is_described else []


def _description(probe: Probe, table: Entry) -> _Description:
    """The keys of all JSON files that apply. A nearer file's take the place of a farther one's."""
    if table.member:
        packed = {PurePosixPath(entry.name): entry for entry in entries(probe, ".json")}
        applying = inherited(PurePosixPath(table.name), packed)
        files = [packed[PurePosixPath(path)] for path in applying]
    else:
        files = [Entry(path) for path in bids_descriptions(table.path)]
    description: _Description = {}
    for file in files:
        try:
            description |= json.loads(decode(file.content()))
        except (ValueError, TypeError):
            name = PurePosixPath(file.name).name
            raise InputError(f"{name} is not a JSON object", "Correct that file.") from None
    return description


def _number(description: _Description, key: str) -> float | None:
    try:
        number = float(description[key])
    except (KeyError, ValueError, TypeError):
        return None
    return number if np.isfinite(number) else None


def _signals(table: Entry, description: _Description, notes: list[str]) -> list[Signal]:
    rate_hz, labels = _number(description, "SamplingFrequency"), description.get("Columns")
    if not (rate_hz and rate_hz > 0 and labels and isinstance(labels, list)):
        cause = "no JSON file beside or above it gives its SamplingFrequency and Columns"
        raise InputError(cause, "Keep it in its data set, or state its columns in the sheet.")
    labels = [str(label) for label in labels]
    values = _values(table, unique_keys(labels), notes)
    return [
        _signal(label, description.get(label), rate_hz, column)
        for label, column in zip(labels, values.T, strict=True)
    ]


def _values(table: Entry, names: list[str], notes: list[str]) -> Floats:
    lines = head_text(table.head()).split("\n")
    first = next((i for i, line in enumerate(lines) if line.strip()), 0)
    line = lines[first].strip(" ")
    separator = next((mark for mark in "\t;, " if mark in line and len(names) > 1), "\t")
    cells = split(line, separator)
    if len(cells) < len(names) or any(cells[len(names) :]):
        cause = f"it has {len(cells)} columns, and its JSON file names {len(names)}"
        raise InputError(cause, "Correct Columns in that file.")
    has_header = unique_keys(cells[: len(names)]) == names  # against the standard, but it happens
    blocks = row_blocks(table, first + 1 if has_header else first, separator, names, notes)
    return concatenated(columns(rows, names) for rows in blocks)


def _signal(label: str, about: object, rate_hz: float, values: Floats) -> Signal:
    about = about if isinstance(about, dict) else {}
    unit, kind, note = str(about.get("Units", "")), "", ""
    if _CARDIAC.fullmatch(label) and not convertible(unit, "hr"):
        text = f"{label.replace('_', ' ')} {about}".lower()
        stated = [kind for kind, pattern in _DESCRIBED.items() if re.search(pattern, text)]
        if len(stated) == 1:
            kind = stated[0]
        else:
            kind = "ecg" if _has_qrs(values, rate_hz) else "ppg"
            note = f"'{label}' was taken for {kind} by its shape, since the JSON file does not say"
    if {"ecg", "emg"} & {kind, *kinds_named(label)} and not convertible(unit, "ecg"):
        unit = COUNTS
    return Signal(label, unit, rate_hz, values, note, kind=kind)


def _has_qrs(values: Floats, rate_hz: float) -> bool:
    """Whether most of some short pieces from all through the signal look like an ECG."""
    from scipy.signal import butter, sosfiltfilt

    size = round(_PIECE_S * rate_hz)
    if rate_hz < _SLOWEST_ECG_HZ or len(values) < size:
        return False
    firsts = np.linspace(0, len(values) - size, _MOST_PIECES).astype(int)
    pieces = values[firsts[:, None] + np.arange(size)]
    pieces = pieces[np.ptp(pieces, axis=1) > 0]  # neither flat nor with missing samples
    if not len(pieces):
        return False
    qrs, pulse = (
        sosfiltfilt(butter(2, band, "bandpass", fs=rate_hz, output="sos"), pieces)
        for band in (_QRS_HZ, _PULSE_HZ)
    )
    share = qrs.var(axis=1) / pulse.var(axis=1)
    kurtosis = np.mean(qrs**4, axis=1) / qrs.var(axis=1) ** 2
    return bool(np.mean((share > _QRS_SHARE) & (kurtosis > _QRS_KURTOSIS)) > 0.5)


def _later(stream: Stream, delay_s: float) -> Stream:
    """The tables of one run may start at different times."""
    if stream.start is not None:
        return replace(stream, start=stream.start + pd.Timedelta(delay_s, "s"))
    return replace(stream, time=stream.time + delay_s) if delay_s else stream
