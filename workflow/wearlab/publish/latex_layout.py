"""Fit columns to the text width of LaTeX's ``article``. Lengths are in points."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby, takewhile

from wearlab.publish.latex_columns import Column
from wearlab.publish.latex_text import width_em

TEXT_PT, COLUMN_PT = 345, 221  # the narrowest that article sets, in one column and in two
GAP_PT = 6
_EM_PT = {8: 8.5, 9: 9.25, 12: 11.75}  # Computer Modern is wider at small sizes
_NARROW_TEXT_PT, _LONGEST_WORD_PT, _MOST_KEYS_PT = 72, 66, 215
_HEADING_LINES, _SECTION_ROWS = 3, 3
# Best first: the font's size, whether intervals are stacked, and the width at which text may wrap.
_FORMS = [(9, False, TEXT_PT), (8, False, TEXT_PT), (8, False, 0), (8, True, 0)]


@dataclass(frozen=True)
class Panel:
    columns: list[Column]
    widths: list[float]
    size: int  # of the font
    stacked: bool  # intervals stand under their estimates
    sections: tuple[str, ...] = ()  # for each row, the subheading that it stands under

    @property
    def width(self) -> float:
        return sum(self.widths) + GAP_PT * (len(self.widths) - 1)


def panels(columns: list[Column]) -> list[Panel]:
    """One panel in the largest form that fits, or else several that repeat the rows' names."""
    sectioned = _sectioned(columns)
    for size, stacked, text_pt in _FORMS:
        for shown, sections in [(columns, ()), sectioned]:
            if (whole := _fitted(shown, size, stacked, text_pt)).width <= TEXT_PT:
                return [replace(whole, sections=sections)]
    keys, others = _keys(*sectioned)
    groups = _groups(keys, others, TEXT_PT)
    # The narrowest limit that needs no more panels makes them alike.
    tried = (_groups(keys, others, limit) for limit in range(200, TEXT_PT, 10))
    groups = next((each for each in tried if len(each) == len(groups)), groups)
    return [replace(_fitted(keys + g, 8, False, 0), sections=sectioned[1]) for g in groups]


@lru_cache(maxsize=20_000)
def width(text: str, size: int) -> float:
    return width_em(text) * _EM_PT[size]


@lru_cache(maxsize=20_000)
def wrap(text: str, limit: float, size: int) -> list[str]:
    lines = [""]
    for word in text.split(" "):
        for place, piece in enumerate(pieces(word, limit, size)):
            longer = (lines[-1] + ("" if place else " ") + piece).strip()
            if width(longer, size) <= limit or not lines[-1]:
                lines[-1] = longer
            else:
                lines.append(piece)
    return lines


def pieces(word: str, limit: float, size: int) -> list[str]:
    """A word that is too long for a line breaks after its punctuation, or else anywhere."""
    if width(word, size) <= limit:
        return [word]
    parts = re.findall(r"[^_/.-]*[_/.-]+|[^_/.-]+", word)
    return [piece for p in parts for piece in ([p] if width(p, size) <= limit else p)]


def title(column: Column) -> str:
    return column.heading + " [95%\N{NO-BREAK SPACE}CI]" * bool(column.intervals)


def _fitted(columns: list[Column], size: int, stacked: bool, text_pt: float) -> Panel:
    """Text columns wrap no more than they must, and headings take the room that is left."""
    ranges = [_range(column, size, stacked) for column in columns]
    for cap in range(TEXT_PT, int(max(text_pt, _NARROW_TEXT_PT)) - 1, -3):
        panel = Panel(
            columns, [max(least, min(most, cap)) for least, most in ranges], size, stacked
        )
        if panel.width <= TEXT_PT:
            break
    for place, column in enumerate(columns):
        widths = list(panel.widths)
        widths[place] = _heading_width(title(column), widths[place], 2, size)
        if (wider := replace(panel, widths=widths)).width <= TEXT_PT:
            panel = wider
    return panel


def _range(column: Column, size: int, stacked: bool) -> tuple[float, float]:
    """The least and the most width that a column can use."""
    texts = set(column.cells)
    if column.intervals and stacked:
        texts |= set(column.intervals)
    elif column.intervals:
        texts = {f"{max(texts, key=width_em)} {max(column.intervals, key=width_em)}"}
    most = max((width(text, size) for text in texts), default=0) + 0.5
    words = title(column).split(" ") + [word for text in texts for word in text.split(" ")]
    least = min(max((width(word, size) for word in words), default=0) + 0.5, _LONGEST_WORD_PT)
    least = max(least, most) if column.numeric else least
    return _heading_width(title(column), least, _HEADING_LINES, size), most


def _heading_width(text: str, least: float, lines: int, size: int) -> float:
    while len(wrap(text, least, size)) > lines and least < _NARROW_TEXT_PT:
        least += 2
    return least


def _sectioned(columns: list[Column]) -> tuple[list[Column], tuple[str, ...]]:
    """Leading labels that hold for several rows at a time become subheadings."""
    labels = list(takewhile(lambda column: not column.numeric, columns[:-1]))
    taken: set[str] = set()
    for label in sorted(labels, key=lambda label: _runs([label]))[:-1]:
        together = [each for each in labels if each.name in taken | {label.name}]
        if _SECTION_ROWS * _runs(together) <= len(label.cells):
            taken.add(label.name)
    named = [[f"{c.heading}: {text}" for text in c.cells] for c in labels if c.name in taken]
    rest = [column for column in columns if column.name not in taken]
    return rest, tuple(map("; ".join, zip(*named, strict=True)))


def _runs(columns: list[Column]) -> int:
    return sum(1 for _ in groupby(zip(*(column.cells for column in columns), strict=True)))


def _keys(columns: list[Column], sections: tuple[str, ...]) -> tuple[list[Column], list[Column]]:
    """The leading columns that tell rows apart, or else a row number; and the other columns."""
    labels = next((n for n, column in enumerate(columns) if column.numeric), len(columns))
    rows = len(columns[0].cells)
    for count in range(max(labels, 1), min(labels + 2, len(columns))):
        keys = columns[:count]
        distinct = len(set(zip(sections or [""] * rows, *(k.cells for k in keys), strict=True)))
        if distinct == rows and _least(keys) <= _MOST_KEYS_PT:
            return keys, columns[count:]
    return [Column("", "Row", [str(n + 1) for n in range(rows)], numeric=True)], columns


def _least(columns: list[Column]) -> float:
    ranges = (_range(column, 8, False) for column in columns)
    return sum(max(least, min(most, _NARROW_TEXT_PT)) + GAP_PT for least, most in ranges) - GAP_PT


def _groups(keys: list[Column], others: list[Column], limit: float) -> list[list[Column]]:
    groups: list[list[Column]] = []
    keys_pt, used = _least(keys), limit
    for column in others:
        needed = _least([column]) + GAP_PT
        if used + needed > limit:
            groups.append([])
            used = keys_pt
        groups[-1].append(column)
        used += needed
    return groups
