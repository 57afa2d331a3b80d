"""Bring a public set's files to this machine. A file appears only once its checksum matches."""

import os
import re
import shutil
from pathlib import Path
from urllib.parse import quote, unquote

from tqdm import tqdm

from wearlab.datasets._source import RESOURCES, Source
from wearlab.datasets.fetching.download import Downloader
from wearlab.errors import InputError, announce
from wearlab.files import atomic, sha256
from wearlab.plugins import DATASETS


def fetch_sets(names: list[str], required: bool) -> None:
    """Fetch each set. One that is not ``required`` and cannot be had is only reported."""
    downloader = Downloader()
    with downloader.session:
        for name in names:
            try:
                fetch(name, DATASETS.load(name).SOURCE, RESOURCES / name, downloader)
            except InputError as error:
                if required:
                    raise
                announce(f"could not get {name}. {error}")


def fetch(name: str, source: Source, folder: Path, downloader: Downloader) -> None:
    """Make ``folder`` hold the set, from ``WEARLAB_MIRROR`` (a folder or a URL) if that is set."""
    mirror = _mirror()
    wanted = {
        file: digest
        for file, digest in source.checksums.items()
        if not ((folder / file).is_file() and sha256(folder / file) == digest)
    }
    for file, digest in tqdm(wanted.items(), desc=name, unit="file", disable=not wanted):
        origin = source.address(quote(file))
        if mirror:
            origin = f"{mirror}/{name}/{quote(file) if '://' in mirror else file}"
        try:
            if "://" in origin:
                (folder / file).unlink(missing_ok=True)
                downloader.get(origin, digest, folder / file)
            else:
                _copy(Path(origin), digest, folder / file)
        except InputError as error:
            other = f"WEARLAB_MIRROR can name a folder or URL that holds {name}/."
            raise InputError(error.cause, f"{error.fix} {other}", origin) from error.__cause__


def _mirror() -> str:
    """A URL, or the path of a folder."""
    mirror = os.environ.get("WEARLAB_MIRROR", "").strip().rstrip("/")
    if local := re.fullmatch(r"(?i)file:(?://(?:localhost(?=/))?)?(.*)", mirror):
        mirror = unquote(local[1])
    return mirror


def _copy(origin: Path, digest: str, target: Path) -> None:
    if not origin.is_file():
        raise InputError("the mirror lacks this file", "Add it, or unset the mirror.")
    with atomic(target) as scratch:
        shutil.copyfile(origin, scratch)
        if sha256(scratch) != digest:
            raise InputError("its checksum is not the pinned one", "Replace the mirror's copy.")
