"""Writing a file whole or not at all, and checksums."""

import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile

from wearlab.errors import InputError

PathLike = str | os.PathLike[str]


def scratch_of(target: Path) -> Path:
    """Its name is fixed, so that the next attempt overwrites whatever a killed one left."""
    return target.with_name(f".{target.name}.part")


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path that takes the place of ``path`` once the block has succeeded."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    scratch = scratch_of(target)
    try:
        yield scratch
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


@contextmanager
def atomic_folder(path: PathLike) -> Iterator[Path]:
    """Like ``atomic``, for a folder that does not exist yet."""
    target = Path(path)
    scratch = scratch_of(target)
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True)
    try:
        yield scratch
        scratch.replace(target)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def write_text(path: PathLike, text: str) -> None:
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def sha256(path: PathLike) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def check_writable(*folders: Path) -> None:
    """Only an attempt can tell, since mounts and access lists overrule a folder's mode."""
    for folder in filter(Path.is_dir, folders):
        try:
            TemporaryFile(dir=folder).close()
        except OSError as error:
            cause = f"wearlab cannot write in this folder ({error.strerror})"
            fix = "Make it writable, or work in a copy of the study."
            raise InputError(cause, fix, folder.absolute()) from None
