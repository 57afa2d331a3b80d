"""Bytes to text, whatever program saved them."""

import codecs
import re
from pathlib import Path

from wearlab.errors import InputError
from wearlab.files import PathLike

LARGEST_TEXT_BYTES = 2 << 30
_WESTERN = "cp1252"
# What Windows saves elsewhere: Cyrillic, Japanese, Chinese, Korean, Greek, Hebrew, Arabic, Thai.
_CODE_PAGES = ["cp1251", "cp932", "gbk", "cp950", "cp949", "cp1253", "cp1255", "cp1256", "cp874"]
# A Western word is not made of accents alone. Japanese kana start with 0x82 or 0x83.
_FOREIGN = re.compile(
    rb"(?<![A-Za-z\x80-\xff])[\x80-\x9f\xa1-\xff]{3,}+(?![a-z])|(?:[\x82\x83].){2}"
)
_SAMPLE_BYTES = 1 << 16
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


def code_page(content: bytes) -> str | None:
    """The likeliest encoding of text that is not Unicode; None for text that is."""
    try:
        codecs.getincrementaldecoder(encoding_of(content))().decode(content)
    except UnicodeError:
        return _guess(content[:_SAMPLE_BYTES]) if encoding_of(content) == "utf-8-sig" else None
    return None


def _guess(head: bytes) -> str:
    if b"\0" in head or not _FOREIGN.search(head):
        return _WESTERN
    from charset_normalizer import from_bytes

    words = [word for word in re.split(rb"[\0-/:-?]+", head) if not word.isascii()]
    # Repeated, since the library judges no language by fewer than some dozens of letters.
    best = from_bytes(b" ".join((words[:200] * 20)[:200]), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else _WESTERN


def decode(content: bytes, partial: bool = False) -> str:
    """Text with ``\\n`` line ends."""
    try:
        text = codecs.getincrementaldecoder(encoding_of(content))().decode(content, not partial)
    except UnicodeError:
        text = content.decode(code_page(content) or encoding_of(content), errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def read_text(path: PathLike) -> str:
    if Path(path).stat().st_size > LARGEST_TEXT_BYTES:
        raise InputError("it is over the limit of 2 GB for a text file", "Split it.", path)
    return decode(Path(path).read_bytes())
