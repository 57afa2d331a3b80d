"""A table as floats that need only booktabs, in one column or in two. Lengths are in points."""

import re
from collections.abc import Iterator
from functools import lru_cache

from wearlab.publish.latex_columns import Column
from wearlab.publish.latex_layout import (
    COLUMN_PT,
    GAP_PT,
    TEXT_PT,
    Panel,
    panels,
    pieces,
    title,
    width,
    wrap,
)
from wearlab.publish.latex_text import MACROS, escape_latex

_PAGE_PT, _RULES_PT = 520, 22  # article's shortest page, less the space around a caption
_MOST_WAITING = 8  # floats; LaTeX stops when too many wait for a page
Block = tuple[Panel, range]


def as_latex(columns: list[Column], caption: str, note: str, label: str, stamp: str = "") -> str:
    """A table too long for a page goes on in more floats. ``stamp`` opens every caption."""
    parts = panels(columns)
    is_narrow = len(parts) == 1 and parts[0].width <= COLUMN_PT and not parts[0].sections
    line_pt = COLUMN_PT if is_narrow else TEXT_PT
    caption, continued = stamp + caption, f"{stamp}Continued."
    # Captions are in the document's own size, which may be 12 pt.
    caption_pt = 14.5 * len(wrap(f"Table 00: {caption}", line_pt, 12))
    pages = _pages(parts, _PAGE_PT - 10 * len(wrap(note, line_pt, 8)), caption_pt)
    kind = "table" if is_narrow else "table*"
    lines = []
    for number, blocks in enumerate(pages, 1):
        lines += [rf"\begin{{{kind}}}[{'tp' if len(pages) == 1 else 'p'}]", r"\centering"]
        if number == 1:
            lines += [_caption(caption, line_pt), rf"\label{{{label}}}"]
        else:
            lines += [rf"\tablename~\thetable: {continued}\par"]
        size = parts[0].size
        lines += [rf"\fontsize{{{size}}}{{{size + 2}}}\selectfont"]
        lines += [rf"\setlength{{\tabcolsep}}{{{_gap(parts, line_pt) / 2:g}pt}}"]
        for panel, rows in blocks:
            lines += [r"\medskip", *_tabular(panel, rows, fills=len(parts) > 1), r"\par"]
        if note and number == len(pages):
            text = _breakable(note, line_pt, 8)
            lines += [rf"\smallskip\fontsize{{8}}{{10}}\selectfont\raggedright {text}\par"]
        lines += [rf"\end{{{kind}}}"]
        if len(pages) > 2 and (number % _MOST_WAITING == 0 or number == len(pages)):
            lines += [r"\clearpage"]
    body = "\n".join(lines) + "\n"
    return "% Needs \\usepackage{booktabs}.\n" + f"{MACROS}\n" * (r"\wearlab" in body) + body


def _caption(caption: str, line_pt: float) -> str:
    """The list of tables gets it without macros that it would not know."""
    listed = escape_latex(re.sub(r"[^ -~]|[][]", "", caption))
    text = _breakable(caption, line_pt / 2, 12)
    return rf"\sloppy\caption[{listed}]{{{text}}}"


def _gap(parts: list[Panel], line_pt: float) -> int:
    spare = min((line_pt - p.width) / max(len(p.columns) - 1, 1) for p in parts)
    return GAP_PT + int(min(max(spare, 0), GAP_PT))


def _pages(parts: list[Panel], page_pt: float, caption_pt: float) -> list[list[Block]]:
    """A panel is broken only if it is longer than a page."""
    pages: list[list[Block]] = [[]]
    left = page_pt - caption_pt
    for panel in parts:
        line_pt = panel.size + 2
        head_pt = _RULES_PT + line_pt * max(map(len, _headings(panel)))
        count = len(panel.columns[0].cells)
        whole_pt = head_pt + line_pt * sum(_lines(panel, row, row == 0) for row in range(count))
        if pages[-1] and whole_pt > left:
            pages.append([])
            left = page_pt
        start, left = 0, left - head_pt
        for row in range(count):
            if row > start and line_pt * _lines(panel, row, False) > left:
                pages[-1].append((panel, range(start, row)))
                pages.append([])
                start, left = row, page_pt - head_pt
            left -= line_pt * _lines(panel, row, row == start)
        pages[-1].append((panel, range(start, count)))
    return pages


def _headings(panel: Panel) -> list[list[str]]:
    return [wrap(title(c), w, panel.size) for c, w in zip(panel.columns, panel.widths, strict=True)]


def _subheading(panel: Panel, row: int, is_first: bool) -> list[str]:
    if panel.sections and (is_first or panel.sections[row] != panel.sections[row - 1]):
        return wrap(panel.sections[row], TEXT_PT * 0.9, panel.size)
    return []


def _texts(panel: Panel, row: int, is_first: bool) -> list[str]:
    """A group of rows is named once."""
    texts = [column.cells[row] for column in panel.columns]
    is_first = is_first or bool(_subheading(panel, row, is_first))
    for place, column in enumerate([] if is_first else panel.columns[:-1]):
        if column.numeric or panel.columns[place + 1].numeric:
            break
        if column.cells[row - 1] != texts[place]:
            break
        texts[place] = ""
    return texts


def _lines(panel: Panel, row: int, is_first: bool) -> float:
    cells = zip(panel.columns, _texts(panel, row, is_first), panel.widths, strict=True)
    above = len(_subheading(panel, row, is_first))
    return above * 1.5 + max(
        1 + bool(panel.stacked and column.intervals and column.intervals[row])
        if column.numeric
        else len(wrap(text, limit, panel.size))
        for column, text, limit in cells
    )


def _tabular(panel: Panel, rows: range, fills: bool) -> Iterator[str]:
    kind = "tabular*" if fills else "tabular"
    sides = ["r" if column.numeric else "l" for column in panel.columns]
    edge = r"{\linewidth}{@{\extracolsep{\fill}}" if fills else "{@{}"
    yield rf"\begin{{{kind}}}{edge}{''.join(sides)}@{{}}}}"
    yield r"\toprule"
    headings = zip(_headings(panel), sides, strict=True)
    yield _row([_stack(lines, side, "b") for lines, side in headings])
    yield r"\midrule"
    for row in rows:
        if lines := _subheading(panel, row, row == rows[0]):
            yield from [r"\addlinespace"] * (row != rows[0])
            yield _across(len(sides), r"\itshape " + _stack(lines, "l", "t"))
        cells = zip(panel.columns, _texts(panel, row, row == rows[0]), panel.widths, strict=True)
        yield _row([_cell(panel, column, row, text, limit) for column, text, limit in cells])
    if not rows:
        yield _across(len(sides), "None.")
    yield r"\bottomrule"
    yield rf"\end{{{kind}}}"


def _across(columns: int, text: str) -> str:
    return rf"\multicolumn{{{columns}}}{{@{{}}l@{{}}}}{{{text}}} \\"


def _row(cells: list[str]) -> str:
    # The empty group keeps a row that opens with [ or * from being read as part of \\.
    return "{}" * cells[0].startswith(("[", "*", "(")) + " & ".join(cells) + r" \\"


def _cell(panel: Panel, column: Column, row: int, text: str, limit: float) -> str:
    if column.intervals and panel.stacked:
        return _stack(list(filter(None, [text, column.intervals[row]])), "r", "t")
    if column.intervals:  # in boxes of one width, so that the estimates line up
        box_pt, interval = _widest(column.intervals, panel.size), column.intervals[row]
        return rf"{escape_latex(text)} \makebox[{box_pt:.1f}pt][l]{{{escape_latex(interval)}}}"
    if column.numeric or width(text, panel.size) <= limit:
        return escape_latex(text)
    text = _breakable(text, limit, panel.size)
    return rf"\parbox[t]{{{limit:.1f}pt}}{{\raggedright\strut {text}\strut}}"


@lru_cache(maxsize=64)
def _widest(texts: tuple[str, ...], size: int) -> float:
    return max(width(text, size) for text in texts)


def _stack(lines: list[str], side: str, anchor: str) -> str:
    if len(lines) == 1:
        return escape_latex(lines[0])
    text = r"\\{}".join(map(escape_latex, lines))
    return rf"\begin{{tabular}}[{anchor}]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}"


def _breakable(text: str, limit: float, size: int) -> str:
    words = (map(escape_latex, pieces(word, limit, size)) for word in text.split(" "))
    return " ".join(r"\hspace{0pt plus 1pt}".join(word) for word in words)
