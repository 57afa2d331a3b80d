"""WFDB (PhysioNet) records on this machine, given by any of their files.

The header's comments, which describe the patient, are never kept.
"""

import re
from pathlib import Path

from wearlab.errors import InputError
from wearlab.readers._labelled import Signal, grouped, local_start
from wearlab.readers._probe import Probe
from wearlab.stream import Stream
from wearlab.text.clock import Clock

PRIORITY = 8
_RECORD_LINE = re.compile(r"\s*[-\w]+(/\d+)?[ \t]+\d+(\s|$)")


def recognises(probe: Probe) -> bool:
    header = _header(probe.path)
    if probe.path.is_dir() or not header.is_file():
        return False
    lines = [line for line in Probe(header).lines if not line.lstrip().startswith("#")]
    # A table that merely shares the record's name is not part of it.
    own = {header.name, header.stem} | {line.split()[0] for line in lines[1:]}
    return bool(lines and _RECORD_LINE.match(lines[0])) and probe.path.name in own


def read(probe: Probe, clock: Clock) -> list[Stream]:
    import wfdb

    header = _header(probe.path).absolute()
    if not header.is_file():
        raise InputError("its WFDB header is missing", "Put the record's .hea file beside it.")
    # The library takes a path for an address if it is not absolute, or if it chains with "::".
    if "::" in str(header):
        raise InputError("a WFDB record's path cannot hold '::'", "Move or rename it.")
    try:
        record = wfdb.rdrecord(str(header.with_suffix("")), smooth_frames=False)
    except FileNotFoundError:
        cause = "a signal file that its header names is missing"
        raise InputError(cause, "Keep the record's files together, under their names.") from None
    except ValueError:
        raise InputError("it is cut short or unlike its header", "Export it again.") from None
    origin, notes = local_start(record.base_datetime, clock)
    columns = (record.sig_name, record.units, record.samps_per_frame, record.e_p_signal)
    signals = [
        Signal(label or "", unit or "", record.fs * per_frame, values)
        for label, unit, per_frame, values in zip(*columns, strict=True)
    ]
    return grouped(signals, origin, notes)


def _header(path: Path) -> Path:
    return path.parent / f"{path.stem}.hea"
