"""A figure as PDF and PNG, in a journal's size, and stamped if its data is simulated."""

from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import pyplot as plt
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from wearlab.files import PathLike, atomic
from wearlab.publish.fonts import add_fallback_fonts
from wearlab.publish.theme import COLUMN_IN, PAGE_IN, VERMILION, WIDTH_IN, wrapped

_DPI = 200
_BOLD_LETTERS_PER_IN = 15


def write_figure(figure: Figure, about: dict[str, Any], pdf: PathLike, png: PathLike) -> None:
    width_in = COLUMN_IN if figure.get_figwidth() < (COLUMN_IN + WIDTH_IN) / 2 else WIDTH_IN
    height_in = figure.get_figheight() * width_in / figure.get_figwidth()
    if about["data"] == "simulated":
        stamp = f"SIMULATED DATA, not evidence: {about['title']}. {about['notice']}"
        stamp = wrapped(stamp, int(width_in * _BOLD_LETTERS_PER_IN))
        figure.suptitle(stamp, x=0.005, ha="left", size=7, color=VERMILION, weight="bold")
        height_in += 0.13 * len(stamp.splitlines())
    figure.set_size_inches(width_in, min(height_in, PAGE_IN))
    figure.set_dpi(_DPI)
    with _with_fonts(figure):
        _lay_out_once(figure)
        _write_png(figure, png)
        # No dates or versions inside, so that the same results give the same bytes.
        with atomic(pdf) as scratch:
            blank = dict.fromkeys(["CreationDate", "Creator", "Producer"])
            figure.savefig(scratch, format="pdf", metadata=blank)
    plt.close(figure)


def write_picture(figure: Figure, path: PathLike) -> None:
    """One file, as PDF or SVG if its name says so and otherwise as PNG."""
    suffix = Path(path).suffix[1:].lower()
    with _with_fonts(figure), atomic(path) as scratch:
        form = suffix if suffix in ("pdf", "svg") else "png"
        figure.savefig(scratch, format=form, metadata={"Creator": "wearlab"})
    plt.close(figure)


def _with_fonts(figure: Figure) -> Any:
    """Matplotlib embeds a font that is not TrueType validly only as Type 3."""
    is_truetype = all(file.lower().endswith(".ttf") for file in add_fallback_fonts(figure))
    return mpl.rc_context({"pdf.fonttype": 42 if is_truetype else 3})


def _lay_out_once(figure: Figure) -> None:
    """While a figure has a layout engine, each file costs a second drawing."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    with mpl.rc_context({"figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)


def _write_png(figure: Figure, path: PathLike) -> None:
    """In 256 colours, which take a third of the bytes."""
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    with atomic(path) as scratch:
        picture.quantize(256).save(scratch, "png", dpi=(_DPI, _DPI))
