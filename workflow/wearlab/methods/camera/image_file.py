"""Open an image with Pillow, unless its header shows it to be too large."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from wearlab.errors import InputError, raise_machine_fault


@contextmanager
def opened_image(
    path: Path, formats: list[str], most_pixels: int, too_large: InputError, damaged: InputError
) -> Iterator[Any]:
    """Pillow decodes only on use, so a failure within the block counts as damage too."""
    from PIL import Image

    try:
        with (
            warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning),
            Image.open(path, formats=formats) as image,
        ):
            if image.width * image.height > most_pixels:
                raise too_large
            yield image
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, ValueError) as error:
        raise_machine_fault(error)
        raise damaged from None
