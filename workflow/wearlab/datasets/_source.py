"""Where a public set comes from, and how it is loaded.

A dataset file defines ``SOURCE``, ``subjects()``, which gives each subject's files, and
``load(folder, subject)``, which yields the items of ``wearlab.cohort``. It may also define:

``CAVEAT``            what a reader of a screening study must know of the set, as sentences
``IN_VIEW``           true if our default methods were designed with the set in view
``NAMES``             what a reader calls its devices and activities: ``{identifier: name}``
``PEOPLE_UNKNOWN``    true if its subjects are recordings, of which several may be one person's
``PUBLISHED_ERRORS``  heart-rate errors: ``{our method: (by whom, {subset: bpm})}``
``SUBSETS``           the sessions of each such subset that is not the whole set
``PROTOCOLS``         what a replication does on this set alone: ``{our method: {setting: value}}``
``PUBLISHED_SCORE``   a classifier's, as text
``SHARD_SIZE``        subjects to a job, where the usual number would not fit in memory
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path


@dataclass(kw_only=True)
class Source:
    title: str
    publisher: str
    citation: str
    references: str = ""  # the same works, as keys in references.bib
    terms: str
    home: str = ""  # its own page, where that is not the repository
    extent: str  # how much of the whole set this is
    repository: str = ""  # the GitHub copy that is used, unless the publisher serves the files
    commit: str = ""
    path: Callable[[str], str] = str  # from a file's name here to its path there, or to its address
    sums: str | Path  # what `sha256sum` writes, or a file of that named as the set's own file is

    def __post_init__(self) -> None:
        self.home = self.home or f"https://github.com/{self.repository}"

    @cached_property
    def checksums(self) -> dict[str, str]:
        text = self.sums.read_text() if isinstance(self.sums, Path) else self.sums
        lines = (line.split(maxsplit=1) for line in text.strip().splitlines())
        return {name: digest for digest, name in lines}

    @property
    def copy(self) -> str:
        """Where the files come from, in words."""
        if not self.repository:
            return "the publisher's own"
        return f"{self.repository} on GitHub, at commit {self.commit}"

    def address(self, name: str) -> str:
        path = self.path(name)
        if path.startswith("https://"):
            return path
        return f"https://raw.githubusercontent.com/{self.repository}/{self.commit}/{path}"
