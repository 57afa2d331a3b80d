"""Choose a file's reader by its content."""

import struct
import sys
import traceback
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

from wearlab.errors import CodeError, InputError, raise_machine_fault, suggest
from wearlab.files import PathLike
from wearlab.plugins import READERS, Folder, import_file, reference
from wearlab.readers.common.probe import Probe
from wearlab.stream import Stream
from wearlab.text.clock import Clock

_UNDECODABLE = (ValueError, OverflowError, EOFError, struct.error, zlib.error)
_TOOLS = {"", "numpy", "pandas", "dataclasses", "re"}  # none, or one that parses no format
_INSTALLED = {"site-packages", "dist-packages"}


def read(
    path: PathLike,
    *,
    timezone: str | None = None,
    start: Any = None,
    format: str | None = None,
    date_order: str | None = None,
) -> list[Stream]:
    """The streams in a device's export, which is a file or, for some devices, a folder.

    ``timezone`` is the zone of a file that holds local times, such as "America/Chicago". ``start``
    is the time of the first row of a file that has no clock. ``format`` names the reader, which is
    otherwise chosen by content, or is the path of a reader's file. ``date_order`` is "dmy" or
    "mdy", for dates such as 05/03/2024. Bad input raises ``InputError``.
    """
    if format and format.endswith(".py"):
        file = READERS.find(format)
        return read_with(file.parent, path, timezone, start, file.stem, date_order)
    return read_with(None, path, timezone, start, format, date_order)


def read_with(
    folder: Folder,
    path: PathLike,
    timezone: str | None,
    start: Any,
    format: str | None,
    date_order: str | None = None,
) -> list[Stream]:
    """``read``, with the readers in the user's ``folder`` beside ours."""
    with blamed_on(path):
        probe, clock = checked_probe(path), Clock(timezone, start, date_order or "")
        if format and format not in (files := READERS.files(folder)):
            raise InputError(f"unknown format '{format}'", suggest(format, files))
        file = files[format] if format else _recognise(probe, folder)
        streams = [stream for stream in _reader(file).read(probe, clock) if len(stream.time)]
        if not streams:
            raise InputError("it holds no samples that wearlab reads", "Check the export.")
        return [_described(stream, file.stem, probe.notes) for stream in streams]


def _described(stream: Stream, format: str, notes: list[str]) -> Stream:
    meta = {"format": format} | stream.meta
    if notes:
        meta["notes"] = list(dict.fromkeys([*notes, *meta.get("notes", [])]))
    return replace(stream, meta=meta)


def format_of(path: PathLike, folder: Folder = None) -> str:
    """The name of the reader that would be chosen."""
    with blamed_on(path):
        return _recognise(checked_probe(path), folder).stem


def checked_probe(path: PathLike) -> Probe:
    probe = Probe(Path(path))
    if not probe.path.exists() and Path(f"{path}.hea").is_file():  # a WFDB record's bare name
        probe = Probe(Path(f"{path}.hea"))
    if not probe.path.exists():
        raise InputError("there is no such file", "Check the path.")
    if not (probe.path.is_dir() or (probe.path.is_file() and probe.head.strip())):
        raise InputError("it is empty", "Export it again.")
    return probe


@contextmanager
def blamed_on(path: PathLike) -> Iterator[None]:
    """Tell a fault of the file as one ``InputError`` that names it.

    A fault of the machine passes as it is, and one of a reader's code is a ``CodeError``: both stop
    a job. Whatever a parsing library raises is the file's fault. So is a reader's failure to decode
    a value, but not its ``KeyError``, ``TypeError`` and the like.
    """
    try:
        yield
    except CodeError:
        raise
    except Exception as error:
        raise_machine_fault(error)
        if isinstance(error, InputError):
            raise InputError(error.cause, error.fix, error.file or path) from None
        if isinstance(error, OSError):
            cause = f"it cannot be read ({error.strerror or 'damaged or cut short'})"
            raise InputError(cause, "Check the file.", path) from error
        if isinstance(error, ImportError):
            cause = f"reading it needs a package that cannot be loaded ({error})"
            raise CodeError(cause, "Install it.", path) from error
        own, library = _last_own_frame(error)
        if isinstance(error, _UNDECODABLE) or library not in _TOOLS:
            cause = f"it is damaged or cut short ({type(error).__name__})"
            raise InputError(cause, "Export it again.", path) from error
        cause = f"its reader failed at {own}: {type(error).__name__}: {error}"
        raise CodeError(cause, "Correct or report that, or leave the file out.", path) from error


def _last_own_frame(error: Exception) -> tuple[str, str]:
    """The last line of ours or of a user's reader that ran, and the library that it called."""
    place, called = "", ""
    for frame, line in traceback.walk_tb(error.__traceback__):
        file = Path(frame.f_code.co_filename)
        package = frame.f_globals.get("__name__", "").partition(".")[0]
        installed = not file.is_absolute() or not _INSTALLED.isdisjoint(file.parts)
        if package.startswith("wearlab") or not (installed or package in sys.stdlib_module_names):
            place, called = f"line {line} of {file.name}", ""
        else:
            called = called or package
    return place, called


def _reader(file: Path) -> ModuleType:
    module = import_file(file)
    for name in ("recognises", "read"):
        if not callable(getattr(module, name, None)):
            raise CodeError(f"it defines no function '{name}'", "See docs/add-a-reader.md.", file)
    return module


def _recognise(probe: Probe, folder: Folder) -> Path:
    """By priority, and of equals the user's own first."""
    readers = {file: _reader(file) for file in READERS.files(folder).values()}
    for file in sorted(
        readers, key=lambda f: (-getattr(readers[f], "PRIORITY", 0), reference(f) != str(f))
    ):
        if readers[file].recognises(probe):
            return file
    if probe.notes:
        raise InputError("the archive is damaged or cut short", "Export it again.")
    fix = "For any other table, state its columns and units in the recordings sheet."
    if probe.head and not probe.lines:
        fix = f"If it is text, its encoding is unknown: save it as UTF-8. {fix}"
    raise InputError("it is not a format that wearlab knows", fix)
