"""Bring a public set's files to this machine. A file appears only once its checksum matches."""

import os
import shutil
import sys
import time
from pathlib import Path
from urllib.parse import quote

import pooch
import requests
from tqdm import tqdm

from wearlab.datasets._source import RESOURCES, Source
from wearlab.errors import InputError
from wearlab.files import sha256
from wearlab.plugins import DATASETS

PAUSES_S = (1.0, 3.0)  # before each retry
_FIX = (
    "With a network, run `snakemake --cores 8 public`; without one, first set WEARLAB_MIRROR to a"
    " folder that holds {name}/."
)


def fetch_sets(names: list[str], required: bool) -> None:
    """Fetch each set. One that is not ``required`` and cannot be had is only reported."""
    for name in names:
        try:
            fetch(name, DATASETS.load(name).SOURCE, RESOURCES / name)
        except InputError as error:
            if required:
                raise
            print(f"wearlab: could not get {name}. {error}", file=sys.stderr)


def fetch(name: str, source: Source, folder: Path) -> None:
    """Make ``folder`` hold the set, from ``WEARLAB_MIRROR`` (a folder or a URL) if that is set."""
    mirror = os.environ.get("WEARLAB_MIRROR", "").rstrip("/")
    wanted = {
        file: digest
        for file, digest in source.checksums.items()
        if not ((folder / file).is_file() and sha256(folder / file) == digest)
    }
    pooch.get_logger().setLevel("WARNING")
    for file, digest in tqdm(wanted.items(), desc=name, unit="file", disable=not wanted):
        origin = source.address(quote(file))
        if mirror:
            origin = f"{mirror}/{name}/{quote(file) if '://' in mirror else file}"
        if cause := _obtain(origin, digest, folder / file):
            raise InputError(cause, _FIX.format(name=name), origin)


def _obtain(origin: str, digest: str, target: Path) -> str:
    """Why the file could not be had, or "" once it is in place."""
    remote = "://" in origin
    if not remote and not Path(origin).is_file():
        return "the mirror lacks this file"
    target.unlink(missing_ok=True)
    downloader = pooch.HTTPDownloader(timeout=30, chunk_size=1 << 16) if remote else _copy
    for pause_s in (0.0, *PAUSES_S) if remote else (0.0,):
        time.sleep(pause_s)
        try:
            pooch.retrieve(origin, digest, target.name, target.parent, downloader=downloader)
        except requests.HTTPError as error:
            cause = f"the server answered {str(error).partition(':')[0]}"
        except requests.RequestException:
            cause = "the connection failed"
        except ValueError:
            cause = "its checksum is not the pinned one"
        else:
            return ""
    return cause


def _copy(origin: str, target: str, _pooch: object) -> None:
    shutil.copyfile(origin, target)
