"""The list of the files that wearlab wrote, and of whose recordings each was made from.

Nothing is deleted unless it is in this list. Each file has an entry of its own in
``results/.written/``, so that jobs on different machines never write to one file.
"""

import hashlib
import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from wearlab.files import PathLike, scratch_of, write_text

LEDGER = Path("results/.written")


class Person(NamedTuple):
    """A subject of a user's own dataset. Public and simulated subjects are not followed."""

    dataset: str
    sheet: str  # the dataset's recordings sheet, which still identifies it under another name
    subject: str


People = frozenset[Person]


def record(files: Iterable[PathLike], people: Iterable[Person]) -> None:
    listed = sorted(people)
    for file in map(Path, files):
        write_text(_entry(file), json.dumps({"file": file.as_posix(), "people": listed}))


def people_behind(files: Iterable[PathLike]) -> People:
    entries = filter(None, (_read(_entry(Path(file))) for file in files))
    return frozenset(person for _, people in entries for person in people)


def written() -> dict[Path, People]:
    """Every recorded file that still exists, or of which a killed job left a part."""
    entries = filter(None, map(_read, sorted(LEDGER.glob("*.entry"))))
    return {
        file: people for file, people in entries if file.is_file() or scratch_of(file).is_file()
    }


def delete(files: Iterable[Path]) -> None:
    """Delete recorded files, with their entries and the folders that this empties."""
    for file in files:
        scratch_of(file).unlink(missing_ok=True)
        file.unlink(missing_ok=True)
        _entry(file).unlink()
        with suppress(OSError):  # the first folder that is not empty
            for folder in file.parents[:-2]:
                folder.rmdir()


def forget_absent() -> None:
    """Drop the entries of files that are gone, since an entry names people too."""
    present = set(map(_entry, written()))
    for entry in set(LEDGER.glob("*.entry")) - present:
        entry.unlink()


def _entry(file: Path) -> Path:
    return LEDGER / f"{hashlib.sha256(file.as_posix().encode()).hexdigest()[:24]}.entry"


def _read(entry: Path) -> tuple[Path, People] | None:
    try:
        content = json.loads(entry.read_bytes())
    except FileNotFoundError:
        return None
    return Path(content["file"]), frozenset(Person(*person) for person in content["people"])
