"""The colour of a throat in CIE LAB (after Chong). It is no diagnosis."""

import numpy as np

from wearlab.arrays import Bools, Floats
from wearlab.camera.photo import needed
from wearlab.errors import InputError

FEATURES = ("lightness", "a", "b", "a_sd")
_FEWEST_PIXELS_A_SIDE = 32
# Ours; the records that they were chosen on, if any, are not known.
_DARK = 0.25  # of full scale, which a twentieth of the picture must reach
_CLIPPED, _MOST_CLIPPED_SHARE = 0.99, 0.2
_WHITE_SHARE, _WHITE_REFLECTANCE = 0.02, 0.75
_CENTRE = 0.7  # the searched ellipse, as a share of the picture's width and height
_TISSUE_HUE_DEG, _TISSUE_CHROMA, _TISSUE_LIGHTNESS = (-25, 55), 12, 20
_LEAST_TISSUE_SHARE = 0.4
_OPENING = 0.8  # the pharynx is at most this light, relative to the tissue around it
_BRIGHT_QUANTILE, _OPENING_QUANTILE = 0.95, 0.02


def throat_colour(rgb: Floats) -> Floats:
    """The ``FEATURES`` of an upright sRGB picture: the region's mean colour, and the SD of a*."""
    check_exposure(rgb)
    lab = to_lab(correct_colour(rgb))
    tissue = lab[throat_region(lab)]
    return np.append(tissue.mean(axis=0), tissue[:, 1].std())


def check_exposure(rgb: Floats) -> None:
    if min(rgb.shape[:2]) < _FEWEST_PIXELS_A_SIDE:
        raise InputError("it is too small or too narrow", "Use the original photograph.")
    brightest = rgb.max(axis=2)
    if np.quantile(brightest, _BRIGHT_QUANTILE) < _DARK:
        raise InputError("it is too dark", "Take it again with more light.")
    if np.mean(brightest[_centre(rgb)] >= _CLIPPED) > _MOST_CLIPPED_SHARE:
        raise InputError("it is saturated", "Take it again with less light.")


def correct_colour(rgb: Floats) -> Floats:
    """Scale each channel's light so that the whitest patch, usually teeth, is a fixed grey.

    Taking the whole picture's mean for grey instead would remove the redness that is measured.
    """
    light = to_linear(rgb)
    unclipped = light[rgb.max(axis=2) < _CLIPPED]
    whiteness = unclipped.min(axis=1)
    white = unclipped[whiteness >= np.quantile(whiteness, 1 - _WHITE_SHARE)].mean(axis=0)
    return to_srgb(light * _WHITE_REFLECTANCE / np.maximum(white, 1e-4))


def to_lab(rgb: Floats) -> Floats:
    return needed("skimage.color", "measuring a photograph needs scikit-image").rgb2lab(rgb)


def throat_region(lab: Floats) -> Bools:
    """The lit, red tissue in the middle of the picture, which must also hold a darker opening."""
    lightness, a, b = np.moveaxis(lab, 2, 0)
    hue_deg, centre = np.degrees(np.arctan2(b, a)), _centre(lab)
    red = (hue_deg > _TISSUE_HUE_DEG[0]) & (hue_deg < _TISSUE_HUE_DEG[1])
    region = centre & red & (np.hypot(a, b) > _TISSUE_CHROMA) & (lightness > _TISSUE_LIGHTNESS)
    enough = region.sum() >= _LEAST_TISSUE_SHARE * centre.sum()
    if not enough or np.quantile(lightness[centre], _OPENING_QUANTILE) > _OPENING * np.median(
        lightness[region]
    ):
        raise InputError("no throat was found in it", "Centre the throat, with teeth in view.")
    return region


def to_linear(rgb: Floats) -> Floats:
    return np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)


def to_srgb(light: Floats) -> Floats:
    light = light.clip(0, 1)
    return np.where(light <= 0.0031308, light * 12.92, 1.055 * light ** (1 / 2.4) - 0.055)


def _centre(picture: Floats) -> Bools:
    down, across = (np.linspace(-1, 1, size) for size in picture.shape[:2])
    return np.hypot(down[:, None], across) < _CENTRE
