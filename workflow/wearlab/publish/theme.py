"""The one look of every figure: journal widths, and Okabe and Ito's colour-blind-safe colours."""

import math
import re
import textwrap
import unicodedata
import warnings
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib import pyplot as plt
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from wearlab.publish.names import name, sensor

BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, YELLOW, GREY = "#56B4E9", "#CC79A7", "#F0E442", "#555555"
CHARCOAL = "#333333"
PALETTE = [BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, CHARCOAL, YELLOW]
DENSITY_COLOURS = LinearSegmentedColormap.from_list("density", [SKY, BLUE, "black"])
COLUMN_IN, WIDTH_IN, PAGE_IN = 3.5, 7.2, 9.0  # a journal's one column, its two, and their height
FONT = "DejaVu Sans"
_NOTE = "not drawn"

# `fonts` finds these letters in another font, or says once that none has them.
warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")

mpl.use("Agg")
mpl.rcParams.update(
    {
        "font.family": FONT,
        "font.size": 8,
        "axes.titlesize": 8,
        "axes.titley": 1.0,  # a fixed place saves measuring every tick at each drawing
        "legend.title_fontsize": 7,
        "axes.labelsize": 8,
        "figure.labelsize": 8,
        "xtick.labelsize": 7,
        "ytick.labelsize": 7,
        "legend.fontsize": 7,
        "legend.frameon": False,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.prop_cycle": plt.cycler(color=PALETTE),
        "axes.axisbelow": True,
        "grid.color": "#E5E5E5",
        "lines.linewidth": 1.1,
        "figure.constrained_layout.use": True,
        "savefig.dpi": 200,
        "pdf.fonttype": 42,
        "text.hinting": "no_hinting",  # so that a PNG's text is as wide as the PDF's, and fits
        "text.parse_math": False,  # a user's $ stays a dollar sign
    }
)


def panels(
    count: int, columns: int = 3, height_in: float = 1.9, **options: Any
) -> tuple[Figure, list[Axes]]:
    """A full-width figure of ``count`` panels, each row ``height_in`` high."""
    columns = max(min(columns, count), 1)
    rows = max(math.ceil(count / columns), 1)
    figure, grid = plt.subplots(
        rows,
        columns,
        figsize=(WIDTH_IN, min(rows * height_in + 0.6, PAGE_IN)),
        squeeze=False,
        **options,
    )
    axes = list(grid.ravel())
    for index in range(max(count, 1), len(axes)):
        axes[index].remove()
        axes[index - columns].tick_params(labelbottom=True)
    return figure, axes[: max(count, 1)]


def note(text: str) -> Figure:
    """Stands in for a figure that has nothing to show, and says why. It gets no file."""
    figure, (axis,) = panels(1, height_in=0.6)
    axis.text(0.5, 0.5, text, ha="center", va="center")
    axis.set_axis_off()
    figure.set_gid(_NOTE)
    return figure


def why_not_drawn(figure: Figure) -> str:
    """The text of a ``note``; empty for any other figure."""
    return figure.axes[0].texts[0].get_text() if figure.get_gid() == _NOTE else ""


def wrapped(text: str, letters: int, most_lines: int | None = None) -> str:
    """Matplotlib's own wrapping reads a user's dollar signs as mathematics."""
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    width = max(round(letters / (1 + wide / max(len(text), 1))), 2)
    # A short bracket, such as "(our version)", stays on one line.
    bound = re.sub(r"\(.{,12}\)", lambda bracket: bracket[0].replace(" ", "\0"), text)
    return textwrap.fill(bound, width, max_lines=most_lines, placeholder="…").replace("\0", " ")


def legend_below(figure: Figure, handles: list[Any], most_columns: int, **options: Any) -> None:
    """A legend in as many columns as fit, with the figure made taller to hold it."""
    for columns in range(most_columns, 0, -1):
        legend = figure.legend(
            handles=handles, loc="outside lower center", ncols=columns, **options
        )
        size = legend.get_window_extent()
        if size.width < figure.bbox.width or columns == 1:
            figure.set_figheight(figure.get_figheight() + size.height / figure.dpi)
            return
        legend.remove()


def beside_rows(axis: Axes, texts: list[str]) -> None:
    """Text to the right of the rows at 0, 1, 2 and so on."""
    right = axis.secondary_yaxis("right")
    right.set_yticks(range(len(texts)), texts)
    right.tick_params(length=0)
    right.spines["right"].set_visible(False)


def log_scale(axis: Axes, which: str = "x") -> None:
    """A logarithmic axis with plain numbers."""
    getattr(axis, f"set_{which}scale")("log")
    scale = getattr(axis, f"{which}axis")
    scale.set_major_locator(mpl.ticker.LogLocator(subs=(1, 3)))
    scale.set_major_formatter(mpl.ticker.FormatStrFormatter("%g"))
    scale.set_minor_formatter(mpl.ticker.NullFormatter())


def sensors(table: pd.DataFrame) -> pd.Series:
    return pd.Series(map(sensor, table.device, table.site), table.index, dtype=str)


def series_labels(table: pd.DataFrame, separator: str = ", ") -> pd.Series:
    """The method of each row, with its sensor where the table has more than one."""
    if len(table[["device", "site"]].drop_duplicates()) <= 1:
        return table.method.map(name)
    return table.method.map(name) + separator + sensors(table)
