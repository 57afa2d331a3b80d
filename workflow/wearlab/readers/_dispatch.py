"""Choose a file's reader by its content."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from wearlab.errors import InputError, suggest
from wearlab.files import PathLike
from wearlab.readers._probe import Probe
from wearlab.stream import Stream
from wearlab.text.clock import Clock


def read(
    path: PathLike, *, timezone: str | None = None, start: Any = None, format: str | None = None
) -> list[Stream]:
    """The streams in a device's export, which is a file or, for some devices, a folder.

    ``timezone`` is the zone of a file that holds local times, such as "America/Chicago". ``start``
    is the time of the first row of a file that has no clock. ``format`` names the reader, which is
    otherwise chosen by content. Bad input raises ``InputError``.
    """
    with blamed_on(path):
        probe, clock = checked_probe(path), Clock(timezone, start)
        name = format or _recognise(probe)
        if name not in readers():
            raise InputError(f"unknown format '{name}'", suggest(name, readers()))
        streams = [stream for stream in readers()[name].read(probe, clock) if len(stream.time)]
        if not streams:
            raise InputError("it holds no samples that wearlab reads", "Check the export.")
        return [replace(stream, meta={"format": name} | stream.meta) for stream in streams]


@cache
def readers() -> dict[str, ModuleType]:
    """Every reader by name, in the order that they are asked."""
    names = sorted(path.stem for path in Path(__file__).parent.glob("[!_]*.py"))
    modules = {name: import_module(f"wearlab.readers.{name}") for name in names}
    return dict(sorted(modules.items(), key=lambda item: -getattr(item[1], "PRIORITY", 0)))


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
    """Turn whatever a damaged file makes a parser raise into one message that names the file."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.fix, error.file or path) from None
    except OSError as error:
        cause = f"it cannot be read ({error.strerror or 'damaged or cut short'})"
        raise InputError(cause, "Check the file.", path) from error
    except Exception as error:
        cause = f"it is damaged or cut short ({type(error).__name__})"
        raise InputError(cause, "Export it again.", path) from error


def _recognise(probe: Probe) -> str:
    for name, reader in readers().items():
        if reader.recognises(probe):
            return name
    fix = "For any other table, state its columns and units in the recordings sheet."
    raise InputError("it is not a format that wearlab knows", fix)
