"""The files within a folder, a zip or a gzip, read in pieces and never past a stated size."""

import codecs
import gzip
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import Any

from wearlab.errors import InputError, raise_machine_fault
from wearlab.readers.common.cut_zip import CutMember, opened, surviving_members
from wearlab.readers.common.limits import LARGEST_BYTES, check_bytes, check_values
from wearlab.readers.common.probe import Probe
from wearlab.text.decode import decode, encoding_of

MOST_MEMBERS = 100_000
_CHUNK_BYTES = 1 << 20
_HEAD_BYTES = 1 << 16
_ZIP, GZIP = b"PK\x03\x04", b"\x1f\x8b"
_CUT = "the archive was cut short: what it held after that is missing"
_ENDS_OF_CELLS = b",;\t\n"
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r"))


@dataclass(frozen=True)
class Entry:
    """A file on disk, or one ``member`` of a zip."""

    path: Path
    member: zipfile.ZipInfo | None = None
    notes: list[str] | None = field(default=None, compare=False)  # without them, a cut is refused

    @property
    def name(self) -> str:
        return self.member.filename.replace("\\", "/") if self.member else self.path.as_posix()

    @property
    def size(self) -> int:
        """Its declared size in bytes."""
        return self.member.file_size if self.member else self.path.stat().st_size

    def head(self) -> bytes:
        with self._open() as file:
            return self._read(file, _HEAD_BYTES)

    def chunks(self, limit_bytes: int = LARGEST_BYTES) -> Iterator[bytes]:
        """Its content. The size is checked as declared, and again as it comes."""
        packed = self.member.compress_size if self.member else self.size
        check_bytes(self.size, packed, limit_bytes)
        size = cells = 0
        with self._open() as file:
            while chunk := self._read(file, _CHUNK_BYTES):
                size += len(chunk)
                check_bytes(size, packed, limit_bytes)
                if size > packed:
                    cells += len(chunk) - len(chunk.translate(None, _ENDS_OF_CELLS))
                    check_values(cells, packed)
                yield chunk

    def content(self) -> bytes:
        return b"".join(self.chunks())

    def _read(self, file: Any, size: int) -> bytes:
        if not isinstance(file, gzip.GzipFile) or self.notes is None:
            return bytes(file.read(size))
        content = bytearray()
        try:  # in small steps, since the one that meets the cut gives nothing
            while piece := file.read1(size - len(content)):
                content += piece
        except EOFError:
            self.notes.append(_CUT)
        return bytes(content)

    @contextmanager
    def _open(self) -> Iterator[Any]:
        if self.member is None:
            with self.path.open("rb") as file:
                yield gzip.GzipFile(fileobj=file) if file.peek(2).startswith(GZIP) else file
            return
        # Python unpacks the other methods without a bound on memory.
        plain = self.member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if self.member.flag_bits & 1 or not plain:
            cause = "the archive has a password or an unusual compression"
            raise InputError(cause, "Unpack it and give the folder.")
        if isinstance(self.member, CutMember):
            with opened(self.path, self.member) as survivor:
                yield survivor
            return
        with zipfile.ZipFile(self.path) as archive, archive.open(self.member) as member:
            yield member


def entries(probe: Probe, *suffixes: str) -> list[Entry]:
    """A file itself, or else those with one of ``suffixes`` in a zip or in a folder.

    A folder is searched one level down, since unpacking often adds one.
    """
    if probe.path.is_dir():
        paths = sorted(probe.path.glob("*")) + sorted(probe.path.glob("*/*"))
        found = [Entry(path) for path in paths if path.is_file()]
    elif probe.head.startswith(_ZIP):
        found = [Entry(probe.path, member) for member in _members(probe)]
    else:
        return [Entry(probe.path, notes=probe.notes)]
    return [
        entry
        for entry in found
        if entry.name.lower().endswith(suffixes) and not Path(entry.name).name.startswith("._")
    ]


def matching(probe: Probe, suffix: str, matches: Callable[[bytes], bool]) -> list[Entry]:
    """The ``entries`` whose first bytes match."""
    return [entry for entry in entries(probe, suffix)[:200] if matches(entry.head())]


def only(found: list[Entry], what: str) -> Entry:
    if not found:
        raise InputError(f"it holds no {what}", "Check the file and its format.")
    if len(found) > 1:
        raise InputError(f"it holds more than one {what}", "Give each as a recording of its own.")
    return found[0]


def is_xml(head: bytes, root: str) -> bool:
    text = decode(head, partial=True).lstrip()
    return text.startswith("<") and bool(re.search(rf"<(!DOCTYPE\s+|\w+:)?{root}[\s>\[]", text))


def xml_chunks(entry: Entry, limit_bytes: int = LARGEST_BYTES) -> Iterator[bytes]:
    """XML as UTF-8 without control characters. One that declares an entity is refused."""
    chunks = entry.chunks(limit_bytes)
    first = next(chunks, b"")
    chunks = chain([first.removeprefix(codecs.BOM_UTF8)], chunks)
    if (encoding := _xml_encoding(first)) != "utf-8-sig":
        chunks = (text.encode() for text in codecs.iterdecode(chunks, encoding, "replace"))
    end = b""
    for raw in chunks:
        chunk = raw.translate(None, _CONTROLS)
        if b"<!ENTITY" in chunk or b"<!ENTITY" in end + chunk[:8]:
            cause = "it declares XML entities, which no export does and which can exhaust memory"
            raise InputError(cause, "Export it again.")
        end = chunk[-8:]
        yield chunk


def _xml_encoding(head: bytes) -> str:
    try:
        codecs.getincrementaldecoder(encoding_of(head))().decode(head[:_HEAD_BYTES])
    except UnicodeError:
        return "cp1252" if encoding_of(head) == "utf-8-sig" else encoding_of(head)
    return encoding_of(head)


def _members(probe: Probe) -> list[zipfile.ZipInfo]:
    try:
        with zipfile.ZipFile(probe.path) as archive:
            members = archive.infolist()
    except zipfile.BadZipFile as error:
        raise_machine_fault(error)
        members = list(islice(surviving_members(probe.path), MOST_MEMBERS + 1))
        probe.notes.append(_CUT)
    if len(members) > MOST_MEMBERS:
        cause = f"the archive holds more than the limit of {MOST_MEMBERS:,} files"
        raise InputError(cause, "Unpack it and give the folder.")
    return members
