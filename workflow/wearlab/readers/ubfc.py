"""The oximeter's record beside a UBFC-rPPG video: ground_truth.txt, or the older gtdump.xmp."""

import numpy as np

from wearlab.errors import InputError
from wearlab.readers._build import build
from wearlab.readers._probe import Probe
from wearlab.stream import Stream
from wearlab.text.clock import Clock
from wearlab.text.decode import read_text


def recognises(probe: Probe) -> bool:
    """Bare numbers could be anything, so this goes by name as well."""
    named = probe.path.name in ("ground_truth.txt", "gtdump.xmp") and bool(probe.lines)
    return named and len(probe.lines[0].replace(",", " ").split()) >= 4


def read(probe: Probe, clock: Clock) -> list[Stream]:
    text = read_text(probe.path)
    rows = [line.replace(",", " ").split() for line in text.splitlines() if line.strip()]
    lengths = {len(row) for row in rows}
    if "," in text and lengths == {4}:
        time_ms, bpm, _spo2, ppg = np.array(rows, float).T
        time_s = time_ms / 1000
    elif len(rows) == 3 and len(lengths) == 1:
        ppg, bpm, time_s = np.array(rows, float)
    else:
        cause = "it is neither three equal rows (PPG, rate, time) nor four columns"
        raise InputError(cause, "Copy it from the data set again.")
    return [
        build("ppg", clock.origin(), time_s, ppg),
        build("hr", clock.origin(), time_s, np.where(bpm > 0, bpm, np.nan)),
    ]
