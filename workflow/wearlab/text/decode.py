"""Bytes to text. charset-normalizer chooses among UTF-8, UTF-16 and Windows-1252."""

import io
import math
from pathlib import Path
from typing import IO, TextIO

from charset_normalizer import from_bytes

from wearlab.errors import InputError
from wearlab.files import PathLike

LARGEST_TEXT_BYTES = 2 << 30
HEAD_BYTES = 1 << 16
WINDOWS_1252 = "cp1252"
# What can follow a file's last line: space that a logger reserved, or DOS's end-of-file mark.
PADDING = "\x00\x1a"
# With every encoding to choose from, the library misreads short sheets.
_CODECS = {"utf_8": "utf_8_sig", "utf_16": "utf_16", WINDOWS_1252: WINDOWS_1252}
_MOST_CHAOS = 0.2  # the library's own limit on how garbled a text may look


def encoding_of(content: bytes) -> str:
    """The name of the codec that reads ``content``.

    Bytes are hardly ever valid Unicode by chance, so only Windows-1252 is judged by how the text
    looks. The library's own favourite would garble some short sheets in UTF-8.
    """
    matches = from_bytes(
        content, cp_isolation=list(_CODECS), threshold=math.inf, preemptive_behaviour=False
    )
    fitting = {m.encoding for m in matches if m.encoding != WINDOWS_1252 or m.chaos < _MOST_CHAOS}
    for name, codec in _CODECS.items():
        if name in fitting:
            return codec
    fix = "Save it as UTF-8, which a spreadsheet calls CSV UTF-8."
    raise InputError("it is not text in UTF-8, UTF-16 or Windows-1252", fix)


def decode(content: bytes) -> str:
    """A whole file's text, with ``\\n`` line ends."""
    return io.TextIOWrapper(io.BytesIO(content), encoding_of(content)).read().rstrip(PADDING)


def read_text(path: PathLike) -> str:
    if Path(path).stat().st_size > LARGEST_TEXT_BYTES:
        raise InputError("it is over the limit of 2 GB for a text file", "Split it.", path)
    return decode(Path(path).read_bytes())


def head_text(head: bytes) -> str:
    """The text in a file's first ``HEAD_BYTES``. It is empty if the file is not text."""
    try:
        return decode(_whole_characters(head))
    except InputError:
        return ""


def text_stream(file: IO[bytes], head: bytes) -> TextIO:
    """A file of any length as text, in the encoding of its first ``HEAD_BYTES``.

    A later byte that does not fit becomes U+FFFD, so a cell that holds one is never a number.
    """
    return io.TextIOWrapper(file, encoding_of(_whole_characters(head)), errors="replace")


def _whole_characters(head: bytes) -> bytes:
    """The head of a longer file may end within a character, and would then fit no encoding."""
    end = len(head)
    if end == HEAD_BYTES:
        while end and not head[end - 2 : end].isascii():
            end -= 2
    return head[:end]
