"""Text of any length, a block of whole lines at a time."""

import codecs
from collections.abc import Iterable, Iterator
from itertools import chain

from wearlab.errors import InputError
from wearlab.text.decode import decode, encoding_of

_BLOCK_BYTES = 2 << 20
_LONGEST_LINE_BYTES = 4 << 20
_LONGEST_QUOTE_BYTES = 1 << 16


def text_blocks(chunks: Iterable[bytes]) -> Iterator[str]:
    """Each block but the last ends with a line end that is not within quotes."""
    held = b""
    for chunk in _narrow(iter(chunks)):
        if len(held) >= _BLOCK_BYTES and (end := _last_line_end(held)):
            yield decode(held[:end])
            held = held[end:]
        elif len(held) >= _LONGEST_LINE_BYTES:
            raise InputError("it has a line of over 4 MB", "Save it with one row for each sample.")
        held += chunk
    yield decode(held)


def _narrow(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """UTF-16 and UTF-32 as UTF-8, in which a line end is a byte of its own."""
    first = next(chunks, b"")
    if not (encoding := encoding_of(first)).startswith(("utf-16", "utf-32")):
        return chain([first], chunks)
    return (
        text.encode() for text in codecs.iterdecode(chain([first], chunks), encoding, "replace")
    )


def _last_line_end(content: bytes) -> int:
    end = content.rfind(b"\n") + 1 or content.rfind(b"\r", 0, -1) + 1
    if b'"' in content and content.count(b'"', 0, end) % 2:
        opening = content.rfind(b'"', 0, end)
        if end - opening < _LONGEST_QUOTE_BYTES:
            return _last_line_end(content[:opening])
    return end
