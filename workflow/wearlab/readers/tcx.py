"""Training Center XML: the heart rate of each trackpoint. Positions are never kept."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wearlab.errors import InputError
from wearlab.readers.common.archive import Entry, is_xml, matching, only, xml_chunks
from wearlab.readers.common.build import build, well_dated
from wearlab.readers.common.probe import Probe
from wearlab.stream import Stream
from wearlab.text.clock import Clock, seconds_from_first
from wearlab.text.delimited import numbers

PRIORITY = 10
_ENDS_EARLY = (3, 5, 6, 20)  # Expat's codes: within an element, a tag, a character or CDATA


def recognises(probe: Probe) -> bool:
    return bool(_activities(probe))


def read(probe: Probe, clock: Clock) -> list[Stream]:
    points = pd.DataFrame(
        _trackpoints(only(_activities(probe), "TCX activity"), probe.notes),
        columns=["Time", "HeartRateBpm"],
    )
    points.index += 1
    if points.empty or not ((bpm := numbers(points["HeartRateBpm"])) > 0).any():
        raise InputError("the activity holds no heart rate", "Check that a sensor was paired.")
    moments = clock.moments(points["Time"])
    dated = well_dated(seconds_from_first(moments)[1], probe.notes)
    (origin, time_s), bpm = seconds_from_first(moments[dated]), bpm[dated]
    bpm = np.where((bpm > 0) & (bpm < 255), bpm, np.nan)
    # Where a point is written twice, as at the end of a lap, the one with a reading counts.
    keep = np.isfinite(bpm) | ~np.isin(time_s, time_s[np.isfinite(bpm)])
    return [build("hr", origin, time_s[keep], bpm[keep])]


def _activities(probe: Probe) -> list[Entry]:
    if probe.path.is_dir():
        return []
    return matching(probe, ".tcx", lambda head: is_xml(head, "TrainingCenterDatabase"))


def _trackpoints(entry: Entry, notes: list[str]) -> list[tuple[str, str]]:
    from defusedxml.ElementTree import ParseError, iterparse

    points = []
    try:
        for _, element in iterparse(_Document(xml_chunks(entry))):
            if element.tag.rpartition("}")[2] == "Trackpoint":
                rate = element.find("{*}HeartRateBpm")
                value = "" if rate is None else "".join(rate.itertext())
                points.append((element.findtext("{*}Time", "").strip(), value.strip()))
                element.clear()
    except ParseError as error:
        if not points or error.code not in _ENDS_EARLY:
            cause = f"it is cut short or damaged at line {error.position[0]}"
            raise InputError(cause, "Export it again.") from None
        notes.append("it was cut short: its whole trackpoints were read")
    return points


class _Document:
    """Chunks as a file, less the declaration: they are UTF-8 by now, and some apps indent it."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = filter(None, chunks)
        self._first = re.sub(rb"^\s*<\?xml[^>]*>", b" ", next(self._chunks, b""))

    def read(self, size: Any = None) -> bytes:
        chunk, self._first = self._first or next(self._chunks, b""), b""
        return chunk
