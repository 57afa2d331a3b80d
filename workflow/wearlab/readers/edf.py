"""EDF, EDF+ and BDF: signals, and annotations as events. The patient field is never kept."""

import re
import warnings
from datetime import datetime
from typing import Any

import numpy as np

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.readers._build import events
from wearlab.readers._labelled import Signal, grouped, local_start
from wearlab.readers._probe import Probe
from wearlab.stream import Stream
from wearlab.text.clock import Clock

PRIORITY = 10
_EDF, _BDF = b"0       ", b"\xffBIOSEMI"


def recognises(probe: Probe) -> bool:
    return probe.head[:8] in (_EDF, _BDF) and probe.head[184:192].strip().isdigit()


def read(probe: Probe, clock: Clock) -> list[Stream]:
    import edfio

    if not recognises(probe):
        raise InputError("it has no EDF or BDF header", "Check the file and its format.")
    onsets_s = _record_onsets(probe)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the length is checked above
        load = edfio.read_bdf if probe.head.startswith(_BDF) else edfio.read_edf
        recording = load(probe.path, header_encoding="latin-1")
        origin, notes = local_start(_start(recording), clock)
        signals = [_signal(signal, onsets_s) for signal in recording.signals]
        marks = recording.annotations
    streams = grouped(signals, origin, notes)
    if marks:
        times_s, durations_s = [m.onset for m in marks], [m.duration or 0.0 for m in marks]
        streams.append(events(origin, times_s, durations_s, [mark.text for mark in marks]))
        # Without a clock, this is all that ties the events to the signals.
        streams[-1].meta["offset_s"] = min(times_s)
    return streams


def _record_onsets(probe: Probe) -> Floats | None:
    """Check the file's length, and give each data record's time if the recording has gaps."""
    count, header_bytes = int(probe.head[252:256]), int(probe.head[184:192])
    data_bytes = probe.path.stat().st_size - header_bytes
    if data_bytes <= 0:
        raise InputError("it is cut short: it has no data records", "Export it again.")
    with probe.path.open("rb") as file:
        fields = file.read(header_bytes)[256:]
        width = 3 if probe.head.startswith(_BDF) else 2
        sizes = [width * int(fields[216 * count + 8 * i :][:8]) for i in range(count)]
        records, spare = divmod(data_bytes, sum(sizes))
        stated = int(probe.head[236:244])  # -1 if the recorder never closed the file
        if records < stated or (stated < 0 and spare):
            cause = f"it is cut short after {records} data records"
            raise InputError(cause, "Export it again.")
        if probe.head[195:197] != b"+D":
            return None
        labels = [fields[16 * i + 4 : 16 * i + 15] for i in range(count)]
        offset = header_bytes + sum(sizes[: labels.index(b"Annotations")])
        onsets_s = []
        for record in range(records):
            file.seek(offset + record * sum(sizes))
            onsets_s.append(float(re.split(b"[\x14\x15]", file.read(64))[0]))
    return np.array(onsets_s) - onsets_s[0]


def _start(recording: Any) -> datetime | None:
    try:
        return datetime.combine(recording.startdate, recording.starttime)
    except ValueError:  # anonymised, or no date at all
        return None


def _signal(signal: Any, onsets_s: Floats | None) -> Signal:
    values, note = np.array(signal.data, dtype=float), ""
    # Writers fill up the last data record with the lowest value, which is no reading.
    real = signal.digital != signal.digital_min
    padding = int(real[::-1].argmax())
    if padding > 1 and signal.digital_min < 0:
        values[-padding:], note = np.nan, "the padding at its end is marked as missing"
    time_s = None
    if onsets_s is not None:
        within_s = np.arange(signal.samples_per_data_record) / signal.sampling_frequency
        time_s = (onsets_s[:, None] + within_s).ravel()
    unit = signal.physical_dimension.replace("Â", "")  # µ or ° written as UTF-8
    return Signal(signal.label, unit, signal.sampling_frequency, values, note, time_s)
