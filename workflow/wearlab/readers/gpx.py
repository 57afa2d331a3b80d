"""GPX: the heart rate of each track point. Positions are never kept.

The text is scanned and not parsed as a tree, since apps write prefixes that they never declare.
"""

import re

import pandas as pd

from wearlab.errors import InputError
from wearlab.readers.common.archive import Entry, is_xml, matching, only, xml_chunks
from wearlab.readers.common.build import build
from wearlab.readers.common.many import CUT_SHORT
from wearlab.readers.common.probe import Probe
from wearlab.stream import Stream
from wearlab.text.clock import Clock, seconds_from_first
from wearlab.text.delimited import numbers

_PREFIX = r"(?:[\w.-]+:)?"
_TIME, _RATE = (
    re.compile(rf"<{_PREFIX}(?:{name})(?:\s[^<>]*)?(?<!/)>([^<]*)<", re.IGNORECASE)
    for name in ("time", "hr|heart_?rate")
)


def recognises(probe: Probe) -> bool:
    return bool(_tracks(probe))


def read(probe: Probe, clock: Clock) -> list[Stream]:
    text = b"".join(xml_chunks(only(_tracks(probe), "GPX track"))).decode()
    text = re.sub(r"(?s)<!--.*?(?:-->|\Z)|<!\[CDATA\[|\]\]>", "", text)
    points = pd.DataFrame(_points(text), columns=["time", "hr"], dtype=str)
    points.index += 1
    bpm = numbers(points["hr"])
    if not (read := (bpm > 0) & (bpm < 255)).any():
        raise InputError("the track holds no heart rate", "Export the activity as FIT or TCX.")
    moments = Clock(clock.timezone or "UTC").moments(points["time"][read])
    notes = [] if re.search(rf"</{_PREFIX}gpx\s*>", text) else [CUT_SHORT]
    return [build("hr", *seconds_from_first(moments), bpm[read], notes=notes)]


def _tracks(probe: Probe) -> list[Entry]:
    if probe.path.is_dir():
        return []
    return matching(probe, ".gpx", lambda head: is_xml(head, "gpx"))


def _points(text: str) -> list[tuple[str, str]]:
    """The time and rate of each whole point that has a rate."""
    points = []
    for opened in re.split(rf"<{_PREFIX}trkpt\b", text)[1:]:
        point, *closed = re.split(rf"(?<=<)/{_PREFIX}trkpt\s*>", opened, maxsplit=1)
        if closed and (rate := _RATE.search(point)):
            time = _TIME.search(point)
            points.append((time[1].strip() if time else "", rate[1].strip()))
    return points
