"""The last line of a file that may have been cut short."""

import re
from collections.abc import Sequence

from wearlab.text.delimited import split

_NUMBER = re.compile(r"[-+]?\d+(?:[.,](\d+))?([eE][-+]?\d+)?")
_COMPARED_ROWS = 50


def without_cut_line(text: str, separator: str) -> tuple[str, list[str]]:
    """The text without a last line that was cut mid-row, and a note if there was one.

    Whole files can lack the last line end too, so such a line stays if it is like those above it.
    """
    end = text.rfind("\n")
    last = text[end + 1 :]
    if end < 0 or not last.strip():
        return text, []
    above = text[max(0, end - 50_000) : end].split("\n")[-_COMPARED_ROWS:]
    rows = [line for line in above if re.match(r"[\s\"',;|]*[-+]?\d", line)]
    if last.count('"') % 2 == 0 and (not rows or _is_like(last, rows, separator)):
        return text, []
    return text[: end + 1], ["the last line was cut short and was dropped"]


def _is_like(line: str, rows: Sequence[str], separator: str) -> bool:
    """Whether ``line`` has as many cells as the ``rows`` above it, and a whole last number."""
    cells, above = _cells(line, separator), [_cells(row, separator) for row in rows]
    if not cells[-1]:
        return len(cells) >= min(map(len, above))
    if len(cells) < min(len(row) - (not row[-1]) for row in above):
        return False
    column = [row[len(cells) - 1] for row in above if len(row) >= len(cells)]
    numbers = [match for cell in column if (match := _NUMBER.fullmatch(cell))]
    if not numbers or len(numbers) < sum(map(bool, column)):
        return True
    number = _NUMBER.fullmatch(cells[-1])
    return number is not None and _is_whole(number, numbers)


def _is_whole(number: re.Match[str], above: Sequence[re.Match[str]]) -> bool:
    """A cut number has lost decimals, or is far from its neighbours in size."""
    decimals = sorted(len(match[1] or "") for match in above)
    # Steps of 1/128 or 1/1024 end in 5, after any number of decimals.
    binary = len(set(decimals)) > 1 and all((m[1] or "5")[-1] in "05" for m in (*above, number))
    if not binary and len(number[1] or "") < min(decimals[len(decimals) // 4], 6):
        return False
    *values, value = (float(match[0].replace(",", ".")) for match in (*above, number))
    sizes = [abs(other) for other in values]
    lost_exponent = abs(value) > 10 * max(sizes) and any(match[2] for match in above)
    lost_digits = not number[1] and abs(value) < 0.3 * min(sizes[-5:])
    return not (lost_exponent or lost_digits)


def _cells(line: str, separator: str) -> list[str]:
    cells = line.split() if separator == " " else split(line, separator)
    return cells or [""]
