"""The list of the files that wearlab wrote: from whose recordings, and by what settings.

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


class Entry(NamedTuple):
    file: Path
    people: People
    # The rest is entered once the job has succeeded.
    job: str  # a checksum of the job's settings and code
    inputs: dict[str, str]  # each input's ``origin`` at that time
    beside: list[str]  # for a job's listing, the files that it lists

    @property
    def origin(self) -> str:
        """Equal for two files only if the same settings and code made them, all the way up."""
        return _checksum([self.job, self.inputs])


def record(
    files: Iterable[PathLike],
    people: Iterable[Person],
    job: object = None,
    inputs: Iterable[PathLike] = (),
    beside: Iterable[PathLike] = (),
) -> None:
    content = {
        "people": sorted(people),
        "job": "" if job is None else _checksum(job),
        "inputs": _origins(inputs),
        "beside": [Path(file).as_posix() for file in beside],
    }
    for file in map(Path, files):
        write_text(_entry_path(file), json.dumps({"file": file.as_posix()} | content))


def entry_of(file: PathLike) -> Entry | None:
    return _read(_entry_path(Path(file)))


def people_behind(files: Iterable[PathLike]) -> People:
    entries = filter(None, map(entry_of, files))
    return frozenset(person for entry in entries for person in entry.people)


def is_current(file: PathLike, job: object) -> bool:
    """Whether this job made the file, from inputs that are still as they were."""
    if not Path(file).exists() or (entry := entry_of(file)) is None:
        return False
    return entry.job == _checksum(job) and entry.inputs == _origins(entry.inputs)


def written() -> dict[Path, People]:
    """Every recorded file that still exists, or of which a killed job left a part."""
    return {entry.file: entry.people for entry in _entries() if _is_there(entry.file)}


def delete_file(file: Path) -> None:
    """Delete a recorded file with its entry. Its folder stays, as another job may be using it."""
    for path in (scratch_of(file), file):
        if not path.is_dir():  # a job's folder goes once its own recorded files have gone
            path.unlink(missing_ok=True)
    _entry_path(file).unlink(missing_ok=True)


def delete(files: Iterable[Path]) -> None:
    """Delete recorded files, and the folders that this empties."""
    for file in files:
        delete_file(file)
        with suppress(OSError):  # the first folder that is not empty
            for folder in file.parents[:-2]:
                folder.rmdir()


def drop_broken_listings() -> None:
    """Snakemake sees only a job's listing, so that must go when a file that it lists has gone."""
    for entry in _entries():
        if not all(Path(file).is_file() for file in entry.beside):
            entry.file.unlink(missing_ok=True)


def forget_absent() -> None:
    """Drop the entries of files that are gone, since an entry names people too."""
    for entry in _entries():
        if not _is_there(entry.file):
            _entry_path(entry.file).unlink()


def _is_there(file: Path) -> bool:
    return file.exists() or scratch_of(file).exists()


def _origins(files: Iterable[PathLike]) -> dict[str, str]:
    entries = filter(None, map(entry_of, files))
    return {entry.file.as_posix(): entry.origin for entry in entries}


def _entries() -> list[Entry]:
    return list(filter(None, map(_read, sorted(LEDGER.glob("*.entry")))))


def _entry_path(file: Path) -> Path:
    return LEDGER / f"{_checksum(file.as_posix())}.entry"


def _checksum(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:24]


def _read(path: Path) -> Entry | None:
    try:
        content = json.loads(path.read_bytes())
    except FileNotFoundError:
        return None
    people = frozenset(Person(*person) for person in content["people"])
    return Entry(**content | {"file": Path(content["file"]), "people": people})
