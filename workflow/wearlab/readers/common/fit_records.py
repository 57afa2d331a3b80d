"""The whole records of a FIT file, as one file that Garmin's decoder takes.

The decoder refuses a file that was never closed, spare bytes, and times in a record's header.
The layout is that of the FIT protocol, section 4.
"""

import struct
from dataclasses import dataclass, field

from wearlab.errors import InputError

_COMPRESSED, _DEFINITION, _DEVELOPER = 0x80, 0x40, 0x20
_SHORTEST_BLANK = 16  # bytes of storage that was never written


@dataclass
class Records:
    body: bytearray = field(default_factory=bytearray)
    low_times: list[int | None] = field(default_factory=list)  # each message's 5 bits, if it has
    notes: list[str] = field(default_factory=list)

    def as_file(self) -> bytearray:
        """With a blank checksum."""
        header = struct.pack("<BBHI4s", 12, 32, 2100, len(self.body), b".FIT")
        return bytearray(header) + self.body + b"\0\0"


def whole_records(content: bytes) -> Records:
    """Of every file in the chain. Bytes after the last are ignored."""
    from garmin_fit_sdk import CrcCalculator

    records = Records()
    while _is_fit(content):
        start = content[0]
        end = start + int.from_bytes(content[4:8], "little")
        stated, rest = content[end : end + 2], content[end + 2 :]
        checked = len(stated) == 2 and end > start
        if checked and CrcCalculator.calculate_crc(content, 0, end + 2) == 0:
            whole = _take(content[start:end], records)
        elif not checked or stated in (b"\0\0", b"\xff\xff") or (rest and not _is_fit(rest)):
            following = content.find(b".FIT", 12) - 8
            rest = content[following:] if following > 0 else b""
            _take(_written(content[start : len(content) - len(rest)]), records)
            records.notes = ["it was cut short or never closed: its whole records were read"]
            whole = True
        else:
            whole = False
        if not whole:
            raise InputError("it is damaged: its checksum or layout is wrong", "Copy it again.")
        content = rest
    if 0 < len(content) < 12 and content[0] in (12, 14):
        records.notes = ["it was cut short: its whole records were read"]
    return records


def _is_fit(content: bytes) -> bool:
    return content[8:12] == b".FIT" and content[0] >= 12


def _written(data: bytes) -> bytes:
    written = data.rstrip(b"\xff" if data.endswith(b"\xff") else b"\0")
    return written if len(data) - len(written) >= _SHORTEST_BLANK else data


def _take(data: bytes, records: Records) -> bool:
    """Add records up to the first that is not whole. True if that is all of them."""
    sizes: dict[int, int] = {}
    at = 0
    while at < len(data):
        header, low_time = data[at], None
        if header & _COMPRESSED:
            header, low_time = header >> 5 & 3, header & 31
        if header & _DEFINITION:
            end, sizes[header & 15] = _definition(data, at)
        elif header & 15 in sizes:
            end = at + 1 + sizes[header & 15]
        else:
            return False
        if end > len(data):
            return False
        if not header & _DEFINITION:
            records.low_times.append(low_time)
        records.body.append(header)
        records.body += data[at + 1 : end]
        at = end
    return True


def _definition(data: bytes, at: int) -> tuple[int, int]:
    """Where it ends, and the size of its messages. A field takes 3 bytes, the second its size."""
    end, size = at + 5, 0
    for _ in range(2 if data[at] & _DEVELOPER else 1):
        first, end = end + 1, end + 1 + 3 * sum(data[end : end + 1])
        size += sum(data[first + 1 : end : 3])
    return end, size
