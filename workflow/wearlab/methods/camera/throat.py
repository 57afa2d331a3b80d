"""The colour of a throat in CIE LAB (after Chong), and its texture. It is no diagnosis."""

import numpy as np

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.methods.camera.photo import needed, squared

MEAN_COLOUR = ("lightness", "a", "b")
FEATURES = (*MEAN_COLOUR, "a_sd")
TEXTURE = tuple(
    f"{contrast}_{scale}"
    for contrast in ("red_green", "green_blue", "green")
    for scale in ("fine", "medium", "coarse")
)
# All ours, and set with the photographs of throat-yoo in view.
_FEWEST_PIXELS_A_SIDE = 32  # a smaller photograph is refused
_SIDE = 64  # pixels that a photograph is resized to
_CENTRE = 0.7  # the measured ellipse, as a share of the picture's width and height
_DARK = 0.25  # of full scale
_BRIGHT_QUANTILE = 0.95  # a photograph is too dark if this quantile does not reach that
_WASHED_OUT = 0.9  # of full scale, in a pixel's darkest colour
_MOST_WASHED_OUT_SHARE = 0.2  # of the region's pixels
_GREY = 0.01  # mean range of a pixel's channels
_CLIPPED = 0.99  # a pixel this bright says nothing of the light's colour
_WHITE_SHARE = 0.02  # the whitest pixels, which stand for the light
_WHITE_REFLECTANCE = 0.75  # what those are taken to reflect
_WHITE_A = 8  # warm or cool light moves white along b*, whereas pale tissue keeps its a*
_TISSUE_HUE_DEG = (-45, 100)  # the range of a throat's hue, in CIELAB
_TISSUE_CHROMA = 5  # its least chroma
_LEAST_LIGHTNESS_SD = 2  # a more even picture shows no throat
_BLURS_PIXELS = (1, 3)
_FLARE = 0.05  # of a channel's mean: added to it, or noise in shadows would swamp its logarithm

_AXIS = np.linspace(-1, 1, _SIDE)
_REGION = np.hypot(_AXIS[:, None], _AXIS) < _CENTRE


def throat_colour(rgb: Floats) -> Floats:
    """Return the ``FEATURES`` of an sRGB picture: the mean colour of its centre, and the SD of a*.

    Every pixel there counts. Keeping only the red ones would drop the pus that marks a case.
    """
    if min(rgb.shape[:2]) < _FEWEST_PIXELS_A_SIDE:
        raise InputError("it is too small or too narrow", "Use the original photograph.")
    rgb = squared(rgb, _SIDE)
    check_exposure(rgb)
    lab = to_lab(correct_colour(rgb)[_REGION])
    check_throat(lab)
    return np.append(lab.mean(axis=0), lab[:, 1].std())


def throat_texture(rgb: Floats) -> Floats:
    """``TEXTURE``: the log SD of log(R/G), log(G/B) and log G in the centre, at three scales.

    The light's strength and colour add a constant to each logarithm, so no white is needed.
    """
    from scipy.ndimage import gaussian_filter

    light = to_linear(squared(rgb, _SIDE))
    flare = _FLARE * light[_REGION].mean(axis=0).clip(1e-4)
    red, green, blue = np.moveaxis(np.log(light + flare), 2, 0)
    sharp = np.stack([red - green, green - blue, green])
    soft, softer = (gaussian_filter(sharp, (0, blur, blur)) for blur in _BLURS_PIXELS)
    bands = np.stack([sharp - soft, soft - softer, softer], axis=1)
    return np.log(bands[..., _REGION].std(axis=2).clip(1e-4)).ravel()


def check_exposure(rgb: Floats) -> None:
    """Red alone may be clipped, as it often is where a flash lights a throat."""
    darkest, brightest = rgb.min(axis=2), rgb.max(axis=2)
    if np.quantile(brightest, _BRIGHT_QUANTILE) < _DARK:
        raise InputError("it is too dark", "Take it again with more light.")
    if np.mean(brightest - darkest) < _GREY:
        raise InputError("it has no colour", "Use a colour photograph.")
    if np.mean(darkest[_REGION] >= _WASHED_OUT) > _MOST_WASHED_OUT_SHARE:
        raise InputError("it is saturated", "Take it again with less light.")


def correct_colour(rgb: Floats) -> Floats:
    """Scale each channel's light so that a white in view, such as teeth, is a fixed grey.

    Without one the camera's own balance stands: taking pale tissue for white would remove the
    redness that is measured.
    """
    light = to_linear(rgb)
    whiteness = np.where(rgb.max(axis=2) < _CLIPPED, rgb.min(axis=2), 0)
    white = light[whiteness >= np.quantile(whiteness, 1 - _WHITE_SHARE)].mean(axis=0)
    is_light = white.min() > np.median(light.min(axis=2))
    if not is_light or abs(to_lab(to_srgb(white))[1]) > _WHITE_A:
        return rgb
    return to_srgb(light * _WHITE_REFLECTANCE / white)


def check_throat(lab: Floats) -> None:
    """Refuse only what is plainly something else: not reddish under any usual light, or flat."""
    _, a, b = lab.mean(axis=0)
    low, high = _TISSUE_HUE_DEG
    least_chroma = max(_TISSUE_CHROMA, np.hypot(*lab.T[1:]).mean() / 2)  # mixed hues cancel
    is_red = low < np.degrees(np.arctan2(b, a)) < high and np.hypot(a, b) > least_chroma
    if not is_red or lab[:, 0].std() < _LEAST_LIGHTNESS_SD:
        raise InputError("no throat was found in it", "Fill the picture with the throat.")


def to_lab(rgb: Floats) -> Floats:
    return needed("skimage.color", "measuring a photograph needs scikit-image").rgb2lab(rgb)


def to_linear(rgb: Floats) -> Floats:
    return np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)


def to_srgb(light: Floats) -> Floats:
    light = light.clip(0, 1)
    return np.where(light <= 0.0031308, light * 12.92, 1.055 * light ** (1 / 2.4) - 0.055)
