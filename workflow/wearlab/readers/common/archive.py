"""The files within a folder, a zip or a gzip, read in pieces and never past a stated size."""

import gzip
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, TYPE_CHECKING, TextIO, cast

from wearlab.errors import InputError, raise_machine_fault
from wearlab.readers.common.limits import LARGEST_BYTES, check_bytes, check_values
from wearlab.readers.common.probe import Probe
from wearlab.text.decode import HEAD_BYTES, head_text, text_stream

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

MOST_MEMBERS = 100_000
_CHUNK_BYTES = 1 << 20
_ZIP, GZIP = b"PK\x03\x04", b"\x1f\x8b"
_CUT_GZIP = "the archive was cut short: what it held after that is missing"
_ENCRYPTED = 0x01  # among a zip member's flags
_ENDS_OF_CELLS = b",;\t\n"
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r"))


@dataclass(frozen=True)
class Entry:
    """A file on disk, or one ``member`` of a zip."""

    path: Path
    member: zipfile.ZipInfo | None = None
    # Where to note that a gzip was cut short. Without this list, such a file is refused.
    notes: list[str] | None = field(default=None, compare=False)

    @property
    def name(self) -> str:
        return self.member.filename.replace("\\", "/") if self.member else self.path.as_posix()

    @property
    def size(self) -> int:
        """Its declared size in bytes."""
        return self.member.file_size if self.member else self.path.stat().st_size

    @property
    def _packed_size(self) -> int:
        return self.member.compress_size if self.member else self.size

    def head(self) -> bytes:
        with self._open(LARGEST_BYTES) as file:
            return file.read(HEAD_BYTES)

    def chunks(self, limit_bytes: int = LARGEST_BYTES) -> Iterator[bytes]:
        """Its content, a piece at a time. The size is checked as declared, and as it comes."""
        check_bytes(self.size, self._packed_size, limit_bytes)
        with self._open(limit_bytes) as file:
            while chunk := file.read(_CHUNK_BYTES):
                yield chunk

    def content(self) -> bytes:
        return b"".join(self.chunks())

    @contextmanager
    def text(self, limit_bytes: int = LARGEST_BYTES) -> Iterator[TextIO]:
        """Its content as an open text file, within the same limits."""
        check_bytes(self.size, self._packed_size, limit_bytes)
        with self._open(limit_bytes) as file:
            yield text_stream(file, self.head())

    @contextmanager
    def _open(self, limit_bytes: int) -> Iterator[IO[bytes]]:
        with self._unpacked() as file:
            yield io.BufferedReader(_Limited(file, self._packed_size, limit_bytes, self.notes))

    @contextmanager
    def _unpacked(self) -> Iterator[io.BufferedIOBase]:
        if self.member is None:
            with self.path.open("rb") as file:
                yield gzip.GzipFile(fileobj=file) if file.peek(2).startswith(GZIP) else file
            return
        # Python unpacks the other methods without a bound on memory.
        plain = self.member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if self.member.flag_bits & _ENCRYPTED or not plain:
            cause = "the archive has a password or an unusual compression"
            raise InputError(cause, "Unpack it and give the folder.")
        with zipfile.ZipFile(self.path) as archive, archive.open(self.member) as member:
            is_gzip = self.name.lower().endswith(".gz")
            yield gzip.GzipFile(fileobj=member) if is_gzip else cast(io.BufferedIOBase, member)


class _Limited(io.RawIOBase):
    """A file that is being unpacked. Reading it raises as soon as it exceeds a limit."""

    def __init__(
        self, file: io.BufferedIOBase, packed: int, limit_bytes: int, notes: list[str] | None
    ) -> None:
        self._file, self._packed, self._limit_bytes, self._notes = file, packed, limit_bytes, notes
        self._size = self._cells = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)
        try:
            piece = self._file.read1(len(view))
        except EOFError:
            if self._notes is None:
                raise
            self._notes.append(_CUT_GZIP)
            return 0
        self._size += len(piece)
        check_bytes(self._size, self._packed, self._limit_bytes)
        if self._size > self._packed:
            self._cells += len(piece) - len(piece.translate(None, _ENDS_OF_CELLS))
            check_values(self._cells, self._packed)
        view[: len(piece)] = piece
        return len(piece)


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
    """Whether a file's first bytes open an XML document with this root element."""
    text = head_text(head).lstrip()
    return text.startswith("<") and bool(re.search(rf"<(!DOCTYPE\s+|\w+:)?{root}[\s>\[]", text))


def xml_chunks(entry: Entry, limit_bytes: int = LARGEST_BYTES) -> Iterator[bytes]:
    """XML as UTF-8 without control characters. One that declares an entity is refused."""
    end = b""
    with entry.text(limit_bytes) as file:
        while text := file.read(_CHUNK_BYTES):
            chunk = text.encode().translate(None, _CONTROLS)
            if b"<!ENTITY" in chunk or b"<!ENTITY" in end + chunk[:8]:
                cause = "it declares XML entities, which can exhaust memory"
                raise InputError(cause, "Export it again.")
            end = chunk[-8:]
            yield chunk


def _members(probe: Probe) -> list[zipfile.ZipInfo]:
    try:
        with zipfile.ZipFile(probe.path) as archive:
            members = archive.infolist()
    except zipfile.BadZipFile as error:
        raise_machine_fault(error)
        cause = "the zip archive is cut short or damaged, as after a failed copy"
        raise InputError(cause, "Copy, download or export it again.") from None
    if len(members) > MOST_MEMBERS:
        cause = f"the archive holds more than the limit of {MOST_MEMBERS:,} files"
        raise InputError(cause, "Unpack it and give the folder.")
    return members
