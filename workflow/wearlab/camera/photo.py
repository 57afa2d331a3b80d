"""A JPEG or PNG file as a small, upright picture in sRGB."""

import io
import warnings
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from wearlab.arrays import Floats
from wearlab.errors import CodeError, InputError, raise_machine_fault

MOST_PIXELS = 64_000_000
LONGEST_SIDE = 256  # mean colours need no more
_SIGNATURES = (b"\xff\xd8\xff", b"\x89PNG\r\n\x1a\n")


def needed(module: str, cause: str) -> Any:
    """A module of the camera extra, which may not be installed."""
    try:
        return import_module(module)
    except ImportError:
        fix = "Install the camera extra: pip install 'wearlab[camera]'."
        raise CodeError(cause, fix) from None


def is_photograph(head: bytes) -> bool:
    return head.startswith(_SIGNATURES)


def load_photograph(path: Path) -> Floats:
    """(rows, columns, 3) from 0 to 1, turned as its EXIF tag says."""
    needed("PIL", "reading a photograph needs Pillow")
    from PIL import Image, ImageOps

    too_large = InputError(f"it has over {MOST_PIXELS // 10**6} million pixels", "Scale it down.")
    try:
        with (
            warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning),
            Image.open(path, formats=("JPEG", "PNG")) as image,
        ):
            if image.width * image.height > MOST_PIXELS:  # only the header has been read
                raise too_large
            image.draft("RGB", (LONGEST_SIDE, LONGEST_SIDE))
            upright = ImageOps.exif_transpose(image).convert("RGB")
            upright.thumbnail((LONGEST_SIDE, LONGEST_SIDE), Image.Resampling.BOX)
            profile = image.info.get("icc_profile")
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, ValueError) as error:
        raise_machine_fault(error)
        cause = "it is cut short, damaged, or neither JPEG nor PNG"
        raise InputError(cause, "Export it again as JPEG or PNG.") from None
    return np.asarray(_in_srgb(upright, profile) if profile else upright) / 255


def _in_srgb(image: Any, profile: bytes) -> Any:
    """Many phones save in Display P3, whose numbers would read as a paler red."""
    from PIL import ImageCms

    try:
        return ImageCms.profileToProfile(image, io.BytesIO(profile), ImageCms.createProfile("sRGB"))
    except ImageCms.PyCMSError:  # a profile that is damaged, or not for RGB
        return image
