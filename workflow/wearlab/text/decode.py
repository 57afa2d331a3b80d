"""Bytes to text, whatever program saved them."""

import codecs
from pathlib import Path

from wearlab.errors import InputError
from wearlab.files import PathLike

LARGEST_TEXT_BYTES = 2 << 30
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def encoding_of(head: bytes) -> str:
    """The Unicode encoding that the first bytes show, or else UTF-8."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[:400:2], head[1:400:2]
    if odd.count(0) > 0.8 * len(odd) and not even.count(0):
        return "utf-16-le"
    if even.count(0) > 0.8 * len(even) and not odd.count(0):
        return "utf-16-be"
    return "utf-8-sig"


def decode(content: bytes, partial: bool = False) -> str:
    """Text with ``\\n`` line ends. What is not Unicode is taken to be Windows-1252."""
    try:
        text = codecs.getincrementaldecoder(encoding_of(content))().decode(content, not partial)
    except UnicodeError:
        wide = encoding_of(content) != "utf-8-sig"
        text = content.decode(encoding_of(content) if wide else "cp1252", errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def read_text(path: PathLike) -> str:
    if Path(path).stat().st_size > LARGEST_TEXT_BYTES:
        raise InputError("it is over the limit of 2 GB for a text file", "Split it.", path)
    return decode(Path(path).read_bytes())
