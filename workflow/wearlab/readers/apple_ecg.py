"""Apple Watch ECG: one CSV, or a folder or zip of them, one stream for each.

The keys above the samples are translated, so each field is known by the form of its value. The
name, birth date, symptoms and classification are never kept.
"""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from wearlab.errors import InputError
from wearlab.readers.common.archive import Entry
from wearlab.readers.common.build import build
from wearlab.readers.common.many import distinct, each, within
from wearlab.readers.common.probe import Probe
from wearlab.readers.common.units import convert
from wearlab.stream import Stream
from wearlab.text.clock import Clock
from wearlab.text.cut import without_cut_line
from wearlab.text.decode import decode, head_text
from wearlab.text.delimited import numbers

_DEPTH = 2  # apple_health_export/electrocardiograms
_HEADER_LINES = 40
_VALUE = r"(?im)^[^,;\t\n]+[,;\t] *(?:{})[,;\t ]*$"
_DATE, _RATE, _UNIT = (
    re.compile(_VALUE.format(form))
    for form in (
        r"(\d{4}-\d\d-\d\d)[ T](\d\d?[:.]\d\d[:.]\d\d[^,;\t\n]*?[-+]\d\d:?\d\d)",
        r"(\d{3}(?:[.,]\d+)?)[^\S\n]*[^\W\d]+\.?",  # 512.5 hertz
        r"[µμu?\ufffd]V|Â[µμ]V|мкВ|微伏|mi[ck]rovolts?",
    )
)


def recognises(probe: Probe) -> bool:
    return any(_is_ecg(entry) for entry in within(probe, ".csv", _DEPTH)[:200])


def read(probe: Probe, clock: Clock) -> list[Stream]:
    found = [entry for entry in within(probe, ".csv", _DEPTH) if _is_ecg(entry)]
    streams, notes = each(found, _stream)
    streams.sort(key=lambda stream: str(stream.start))
    starts = [f"{stream.start:%Y-%m-%dT%H:%M:%SZ}" if len(found) > 1 else "" for stream in streams]
    return [
        replace(stream, source=source, meta={"notes": stream.meta["notes"] + notes})
        for stream, source in zip(streams, distinct(starts), strict=True)
    ]


def _is_ecg(entry: Entry) -> bool:
    return _header(head_text(entry.head()).replace('"', "")) is not None


def _header(text: str) -> tuple[str, float, int] | None:
    """The start, the rate, and where the samples begin."""
    head = "\n".join(text[:4096].split("\n")[:_HEADER_LINES])
    if (unit := _UNIT.search(head)) and (date := _DATE.search(head)):
        rate = _RATE.search(head, date.end(), unit.start())
        if rate and (rate_hz := float(rate[1].replace(",", "."))):
            time = re.sub(r"(?i)([ap])\.?\s?m\.?", r"\1m", " ".join(date[2].split()))
            return f"{date[1]} {time.replace('.', ':')}", rate_hz, unit.end()
    return None


def _stream(entry: Entry) -> Stream:
    text = decode(entry.content()).replace('"', "")
    if (header := _header(text)) is None:
        raise InputError("its start, rate or unit is missing", "Export it again.")
    start, rate_hz, end = header
    body, notes = without_cut_line(text[end:], ";")
    cells = pd.Series(body.split("\n"), name="ECG").str.strip().str.rstrip(",;\t ")
    cells.index += text.count("\n", 0, end) + 1
    if (cells := cells[cells != ""]).empty:
        raise InputError("it has a header but no samples", "Export it again.")
    if empty := cells.index[-1] - cells.index[0] + 1 - len(cells):
        notes.append(f"{empty} empty lines among the samples were passed over")
    cells.attrs["separator"] = ";"  # a comma is the decimal mark, unless points are there too
    values = convert(numbers(cells), "uV", "ecg")
    origin = Clock(start=start).origin()
    return build("ecg", origin, np.arange(len(values)) / rate_hz, values, notes=notes)
