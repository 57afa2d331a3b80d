"""What readers get to know a file by."""

import zipfile
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from wearlab.errors import raise_machine_fault
from wearlab.text.decode import HEAD_BYTES, head_text


@dataclass(frozen=True)
class Probe:
    """A file or a folder."""

    path: Path
    notes: list[str] = field(default_factory=list, compare=False)  # they hold for all its streams

    @cached_property
    def head(self) -> bytes:
        """Its first bytes; none for a folder."""
        if self.path.is_dir():
            return b""
        with self.path.open("rb") as file:
            return file.read(HEAD_BYTES)

    @property
    def size(self) -> int:
        """A file's, in bytes."""
        return self.path.stat().st_size

    @cached_property
    def lines(self) -> list[str]:
        """Its first lines that are not blank; none unless it is text. The last may be cut short."""
        return [line for line in head_text(self.head).split("\n") if line.strip()]

    @cached_property
    def members(self) -> list[str]:
        """The names within a zip archive; none for anything else."""
        try:
            with zipfile.ZipFile(self.path) as archive:
                return archive.namelist()
        except (zipfile.BadZipFile, OSError) as error:
            raise_machine_fault(error)
            return []
