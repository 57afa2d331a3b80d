"""Firstbeat IBI export: a start time, then raw and artifact-corrected beat intervals."""

import re

import pandas as pd

from wearlab.errors import InputError
from wearlab.readers.common.build import chained
from wearlab.readers.common.probe import Probe
from wearlab.readers.common.text import has_header, load_table, whole_numbers
from wearlab.stream import Stream
from wearlab.text.clock import Clock
from wearlab.text.delimited import naming

_is_header = naming("artifact_corrected_rr")
_COLUMNS = {"artifact_corrected_rr": "corrected", "rr": "raw"}
_START = r"\d{1,4}[-./]\d\d?[-./]\d{1,4}[ T]+\d\d?[:.]\d\d[:.]\d\d(?: ?[AP]M)?"


def recognises(probe: Probe) -> bool:
    return has_header(probe, _is_header)


def read(probe: Probe, clock: Clock) -> list[Stream]:
    """The corrected intervals come first. The columns differ in length, so each is summed alone."""
    table, notes = load_table(probe, _is_header, "Artifact corrected RR")
    origin = _start(probe, clock)
    return [
        chained(origin, whole_numbers(table[name]) / 1000, source, notes=notes)
        for name, source in _COLUMNS.items()
        if name in table
    ]


def _start(probe: Probe, clock: Clock) -> pd.Timestamp | None:
    if not (match := re.search(_START, "\n".join(probe.lines[:30]))):
        if clock.start:
            return clock.origin()
        raise InputError("it gives no start time", "State the start.")
    text = re.sub(r" (\d\d?)\.(\d\d)\.(\d\d)$", r" \1:\2:\3", match[0])
    return clock.moments(pd.Series([text], name="Start time")).iloc[0]
