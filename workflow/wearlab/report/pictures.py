"""A figure, made small enough to travel inside the page."""

import base64
import io
from pathlib import Path
from typing import Any

from PIL import Image

_COLOURS = 64  # enough for smooth text; with every pixel kept, a fifth of the PNG's size
_NEARLY_FULL = 250
_PIXELS_PER_CSS_PIXEL = 1.6  # so that 8 pt at 200 dpi reads as 14 px


def embedded(png: Path) -> dict[str, Any]:
    """Its ``src``, and the ``width`` and ``height`` to show it at."""
    with Image.open(png) as image:
        few = image.convert("RGB").quantize(_COLOURS, Image.Quantize.FASTOCTREE)
    # A palette's colour is the mean of those near it, which would leave the paper grey.
    few.putpalette([255 if level >= _NEARLY_FULL else level for level in few.getpalette() or []])
    few.save(packed := io.BytesIO(), "webp", lossless=True, method=1, quality=50)
    return {
        "src": f"data:image/webp;base64,{base64.b64encode(packed.getvalue()).decode()}",
        "width": round(few.width / _PIXELS_PER_CSS_PIXEL),
        "height": round(few.height / _PIXELS_PER_CSS_PIXEL),
    }
