"""A zip that lacks the directory at its end, read by the header before each of its members."""

import copy
import mmap
import re
import struct
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# PKWARE's APPNOTE 4.3.7: flags, method, CRC, packed size, size, lengths of name and extra field.
_HEADER = struct.Struct("<6xHH4xIIIHH")
_START = re.compile(rb"PK\x03\x04[\x0a-\x3f].{3}[\x00\x08]\x00", re.DOTALL)
_SIZE_FOLLOWS, _SIZE_IN_EXTRA = 0x08, 0xFFFFFFFF


class CutMember(zipfile.ZipInfo):
    """Its ``header_offset`` is where its data begin."""


def surviving_members(path: Path) -> Iterator[CutMember]:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        found = _START.search(content)
        while found and (name_at := found.start() + _HEADER.size) < len(content):
            flags, method, crc, packed, size, name, extra = _HEADER.unpack_from(
                content, found.start()
            )
            member = CutMember(content[name_at : name_at + name].decode(errors="replace"))
            member.flag_bits, member.compress_type = flags, method
            member.header_offset = start = name_at + name + extra
            sized = not flags & _SIZE_FOLLOWS and packed != _SIZE_IN_EXTRA
            found = _START.search(content, start + packed * sized)
            if sized and start + packed <= len(content):
                member.compress_size, member.file_size, member.CRC = packed, size, crc
            else:
                end = found.start() if found else len(content)
                member.compress_size = member.file_size = end - start
            # Deflate marks its own end. Stored data without a size run into what follows.
            if start < len(content) and (sized or method == zipfile.ZIP_DEFLATED):
                yield member


@contextmanager
def opened(path: Path, member: CutMember) -> Iterator[zipfile.ZipExtFile]:
    unbounded = copy.copy(member)
    unbounded.file_size = 1 << 62
    with path.open("rb") as file:
        file.seek(member.header_offset)
        yield zipfile.ZipExtFile(file, "r", unbounded)
