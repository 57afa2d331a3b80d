"""The files that a reader opens when a sheet names one path."""

import os
import re
from collections.abc import Iterator
from glob import escape
from pathlib import Path

from wearlab.readers.common.sidecars import sidecars

_LARGEST_POINTER_BYTES = 1 << 20
_MAP_SUFFIXES = (".yaml", ".yml")
_MAP_IMAGE = re.compile(rb"""^\W*image\s*:\s*["']?(.+?)["']?\s*(?: #.*)?$""", re.MULTILINE)


def companions(file: str) -> list[Path]:
    """All within a folder, or else those that share a file's stem. Then those that these need."""
    path = Path(file)
    pending = list(_within(path)) if path.is_dir() else [path, *_namesakes(path.with_suffix(""))]
    found: set[Path] = set()
    while pending:
        if (each := pending.pop()) not in found and each.is_file():
            found.add(each)
            pending += _named_in(each) + sidecars(each)
    return sorted(found)


def _within(folder: Path) -> Iterator[Path]:
    """Behind linked folders too. A link back to a folder that was searched is passed over."""
    searched = set()
    for parent, folders, files in os.walk(folder, followlinks=True):
        searched.add(Path(parent).resolve())
        folders[:] = sorted(
            name for name in folders if Path(parent, name).resolve() not in searched
        )
        yield from (Path(parent, name) for name in files)


def _namesakes(stem: Path) -> list[Path]:
    return list(stem.parent.glob(f"{escape(stem.name)}.*"))


def _named_in(file: Path) -> list[Path]:
    """A WFDB header's signal files and segments, or a map's image."""
    suffix = file.suffix.casefold()
    if suffix not in (".hea", *_MAP_SUFFIXES) or file.stat().st_size > _LARGEST_POINTER_BYTES:
        return []
    content = file.read_bytes()
    if suffix in _MAP_SUFFIXES:
        return [file.parent / os.fsdecode(name) for name in _MAP_IMAGE.findall(content)]
    names = [Path(os.fsdecode(word)).name for word in re.findall(rb"(?m)^[ \t]*([^#\s]+)", content)]
    return [file.parent / f"{name}{ending}" for name in names for ending in ("", ".hea")]
