"""Text of any length, a block of whole rows at a time."""

from collections.abc import Iterator
from typing import TextIO

from wearlab.errors import InputError
from wearlab.text.decode import PADDING

_BLOCK_CHARACTERS = 2 << 20
_LONGEST_LINE = 4 << 20
_MOST_LINES_IN_A_CELL = 1000


def text_blocks(file: TextIO) -> Iterator[str]:
    """Each block but the last ends with a line end that is not within quotes.

    A short remainder joins the block before it, so a cut last line has rows to be compared with.
    """
    block = _whole_rows(file)
    while len(following := _whole_rows(file)) >= _BLOCK_CHARACTERS:
        yield block
        block = following
    yield (block + following).rstrip(PADDING)


def _whole_rows(file: TextIO) -> str:
    parts = [file.read(_BLOCK_CHARACTERS), _rest_of_line(file)]
    quotes = sum(part.count('"') for part in parts)
    while quotes % 2 and len(parts) < _MOST_LINES_IN_A_CELL:
        parts.append(_rest_of_line(file))
        quotes += parts[-1].count('"')
    return "".join(parts)


def _rest_of_line(file: TextIO) -> str:
    line = file.readline(_LONGEST_LINE)
    if len(line) == _LONGEST_LINE:
        raise InputError("it has a line of over 4 MB", "Save it with one row for each sample.")
    return line
