"""Exports that spread one recording over many files, or hold several devices."""

import zipfile
import zlib
from collections.abc import Callable, Iterator
from gzip import BadGzipFile
from pathlib import Path
from typing import TypeVar

from wearlab.errors import CodeError, InputError
from wearlab.readers.common.archive import Entry, entries
from wearlab.readers.common.probe import Probe

CUT_SHORT = "it is cut short: what is whole was read"
_LARGEST_BYTES = 4 << 30
_Part = TypeVar("_Part")


def within(probe: Probe, suffix: str, depth: int) -> list[Entry]:
    """Like ``entries``, but down to ``depth`` folders below the one given."""
    if not probe.path.is_dir():
        return entries(probe, suffix)
    return [Entry(path) for path in _files(probe.path, depth) if path.suffix.lower() == suffix]


def each(found: list[Entry], read: Callable[[Entry], _Part]) -> tuple[list[_Part], list[str]]:
    """What each file holds, and notes. A bad file costs only itself, unless all are bad."""
    parts, errors = [], []
    for entry in found:
        try:
            parts.append(read(entry))
        except CodeError:
            raise
        except InputError as error:
            errors.append(error)
    if errors and not parts:
        raise errors[0]
    left_out = f"{len(errors)} of {len(found)} files were left out"
    return parts, [f"{left_out}: {error.cause}" for error in errors[:1]]


def whole_chunks(entry: Entry, notes: list[str]) -> Iterator[bytes]:
    """A long recording's bytes. Where its packing breaks off they end, with a note."""
    try:
        yield from entry.chunks(_LARGEST_BYTES)
    except (EOFError, zlib.error, zipfile.BadZipFile, BadGzipFile):
        notes.append("its archive is damaged or cut short: what is whole was read")


def distinct(names: list[str]) -> list[str]:
    """Names that repeat are numbered."""
    return [
        f"{name} {names[: i + 1].count(name)}".strip() if names.count(name) > 1 else name
        for i, name in enumerate(names)
    ]


def _files(folder: Path, depth: int) -> Iterator[Path]:
    for path in sorted(folder.glob("[!.]*")):
        if path.is_file():
            yield path
        elif depth:
            yield from _files(path, depth - 1)
