"""A JPEG or PNG file as a small, upright picture in sRGB."""

import io
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from wearlab.arrays import Floats
from wearlab.errors import CodeError, InputError
from wearlab.methods.camera.image_file import opened_image

MOST_PIXELS = 64_000_000
LONGEST_SIDE = 256  # mean colours need no more
FILE = ("log_bytes", "log_width", "log_height")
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
    """(rows, columns, 3) from 0 to 1, turned as its EXIF tag says, without what is transparent."""
    needed("PIL", "reading a photograph needs Pillow")
    from PIL import ImageOps

    too_large = InputError(f"it has over {MOST_PIXELS // 10**6} million pixels", "Scale it down.")
    cause = "it is cut short, damaged, or neither JPEG nor PNG"
    damaged = InputError(cause, "Export it again as JPEG or PNG.")
    with opened_image(path, ["JPEG", "PNG"], MOST_PIXELS, too_large, damaged) as image:
        image.draft("RGB", (LONGEST_SIDE, LONGEST_SIDE))
        upright = _reduced(ImageOps.exif_transpose(image))
        profile = image.info.get("icc_profile")
    return np.asarray(_in_srgb(upright, profile) if profile else upright) / 255


def squared(rgb: Floats, side: int) -> Floats:
    """Averaged onto a square grid, so that a picture's size and orientation do not count."""

    def shares(pixels: int) -> Floats:
        covered = (np.linspace(0, pixels, side + 1)[:, None] - np.arange(pixels)).clip(0, 1)
        return np.diff(covered, axis=0) * side / pixels

    rows, columns = map(shares, rgb.shape[:2])
    # The last bits of a matrix product differ between processors. Rounded, pixels of one colour
    # stay equal, and so fall on the same side of every threshold.
    return np.round(columns @ np.tensordot(rows, rgb, 1), 10)


def file_size_and_shape(path: Path) -> Floats:
    """Return the measures in ``FILE``, of a file that ``load_photograph`` has read."""
    from PIL import Image

    with Image.open(path) as image:
        return np.log([path.stat().st_size, image.width, image.height])


def _reduced(image: Any) -> Any:
    """In RGB. A transparent margin is cut off, and other gaps take the nearest visible colour."""
    from PIL import Image

    has_alpha = "A" in image.getbands() or "transparency" in image.info
    image = image.convert("RGBA" if has_alpha else "RGB")
    if has_alpha:
        image = image.crop(image.getchannel("A").getbbox())
    image.thumbnail((LONGEST_SIDE, LONGEST_SIDE), Image.Resampling.BOX)
    if not has_alpha:
        return image
    from scipy.ndimage import distance_transform_edt

    pixels = np.asarray(image)
    if not (most_opaque := pixels[..., 3].max()):
        raise InputError("it is wholly transparent", "Use the original photograph.")
    hidden = pixels[..., 3] < most_opaque / 2
    rows, columns = distance_transform_edt(hidden, return_distances=False, return_indices=True)
    return Image.fromarray(pixels[rows, columns, :3])


def _in_srgb(image: Any, profile: bytes) -> Any:
    """Many phones save in Display P3, whose numbers would read as a paler red."""
    from PIL import ImageCms

    try:
        return ImageCms.profileToProfile(image, io.BytesIO(profile), ImageCms.createProfile("sRGB"))
    except ImageCms.PyCMSError:  # a profile that is damaged, or not for RGB
        return image
