"""Where a public set comes from, and how sets are found.

A dataset file defines ``SOURCE``, ``subjects()``, which gives each subject's files, and
``load(folder, subject)``, which yields the items of ``wearlab.cohort``.
"""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType

from wearlab.errors import InputError, suggest

RESOURCES = Path("resources")


@dataclass(frozen=True)
class Source:
    title: str
    publisher: str
    citation: str
    terms: str
    home: str
    extent: str  # how much of the whole set this is
    repository: str  # the GitHub copy that is used
    commit: str
    path: Callable[[str], str]  # from a file's name here to its path in that copy
    sums: str  # lines of "<sha256>  <name>"

    @property
    def checksums(self) -> dict[str, str]:
        lines = (line.split(maxsplit=1) for line in self.sums.strip().splitlines())
        return {name: digest for digest, name in lines}

    def address(self, name: str) -> str:
        path = self.path(name)
        if path.startswith("https://"):
            return path
        return f"https://raw.githubusercontent.com/{self.repository}/{self.commit}/{path}"


def public_sets() -> dict[str, Path]:
    """Each public set's file, by name."""
    files = sorted(Path(__file__).parent.glob("[!_]*.py"))
    return {path.stem.replace("_", "-"): path for path in files}


def public_set(name: str) -> ModuleType:
    if name not in (files := public_sets()):
        raise InputError(f"unknown dataset '{name}'", suggest(name, files))
    return import_module(f"wearlab.datasets.{files[name].stem}")
