"""Letters that the theme's font lacks, from whichever of the machine's fonts has them."""

import logging
from contextlib import suppress
from pathlib import Path

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from wearlab.publish.theme import FONT


def add_fallback_fonts(figure: Figure) -> list[str]:
    """Returns the files of the fonts that it added: none for Latin, Greek, Cyrillic or Arabic."""
    for axis in figure.axes:  # which makes the labels of categories
        axis.get_xticklabels(), axis.get_yticklabels()
    texts = figure.findobj(Text)
    letters = {letter for text in texts for letter in text.get_text() if letter.isprintable()}
    letters -= _covered(font_manager.findfont(FONT), letters)
    files = []
    for file in sorted(font_manager.findSystemFonts(), key=_plainest_first) if letters else []:
        if letters and (covered := _covered(file, letters)):
            font_manager.fontManager.addfont(file)
            files.append(file)
            letters -= covered
    if letters:
        logging.warning("No font here has %s. Install one, such as Noto.", "".join(sorted(letters)))
    families = [font_manager.get_font(file).family_name for file in files]
    for text in texts if files else []:
        text.set_fontfamily([FONT, *families])
    return files


def _covered(file: str, letters: set[str]) -> set[str]:
    with suppress(OSError, RuntimeError):  # a damaged font, or one of pictures
        if (font := font_manager.get_font(file)).scalable:
            return {letter for letter in letters if font.get_char_index(ord(letter))}
    return set()


def _plainest_first(file: str) -> tuple[bool, bool, bool, str]:
    name = Path(file).name.lower()
    return "sans" not in name, "regular" not in name, not name.endswith(".ttf"), name
