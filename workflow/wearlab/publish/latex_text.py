"""Any text as LaTeX that pdflatex compiles with no package."""

import re
import unicodedata

# XeLaTeX and LuaLaTeX set the character itself, and pdflatex its stand-in.
MACROS = (
    r"\providecommand\wearlabchar[2]{\ifdefined\Umathcode#1\else#2\fi}"
    r"\providecommand\wearlabcyr[1]{{\font\cyr=wncyr10 at 1em\cyr\char#1}}"
)

_TEXT = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\`{}",
    "…": r"\dots{}",
    "‐": "-",
}
_TEXT |= dict(zip('"“”‘’–—', ["''", "``", "''", "`", "'", "--", "---"], strict=True))
_TEXT |= {character: "\\" + character for character in "&%$#_{}"}
_LETTERS = "ss ae AE oe OE o O l L i S pounds texteuro textregistered texttrademark copyright"
_TEXT |= {c: rf"{{\{name}}}" for c, name in zip("ßæÆœŒøØłŁı§£€®™©", _LETTERS.split(), strict=True)}
_SIGNS = "geq leq neq approx pm times div cdot infty rightarrow leftarrow uparrow downarrow mu"
_MATH = {c: "\\" + name for c, name in zip("≥≤≠≈±×÷·∞→←↑↓µ", _SIGNS.split(), strict=True)}
_MATH |= {"−": "-", "°": r"^\circ"}
_MATH |= {c: f"^{n}" for n, c in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
_MATH |= {c: f"_{n}" for n, c in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_MATH |= {
    c: "\\" + unicodedata.name(c).split()[-1].lower().replace("lamda", "lambda")
    for c in "αβγδεζηθικλμνξπρσςτυφχψω"
}
_MATH |= {c: "\\" + _MATH[c.lower()][1:].title() for c in "ΓΔΘΛΞΠΣΥΦΨΩ"}
_LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧοđĐ", "ABEZHIKMNOPTXodD", strict=True))
_ACCENTS = {
    chr(0x300 + offset): name
    for offset, name in zip(
        [0, 1, 2, 3, 4, 6, 7, 8, 10, 11, 12, 35, 39], "`'^~=u.\"rHvdc", strict=True
    )
}
# Each letter's place in the font wncyr10, which every TeX has.
_CYRILLIC = {
    letter: start + place
    for start, letters in {
        0: "ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя",
        65: "АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ",
        94: "ЬЪ",
        97: "абцдефгхијклмнопчрстувщшыз",
        126: "ьъ",
    }.items()
    for place, letter in enumerate(letters)
}


def escape_latex(text: str) -> str:
    """Where the result has ``\\wearlabchar``, ``MACROS`` must come before it."""
    parts = map(_escaped, unicodedata.normalize("NFC", re.sub(r"\s", " ", text)))
    return "".join("-{}" if part == "-" and "--" in text else part for part in parts)


def with_macros(latex: str) -> str:
    """Defines the macros for rare characters first, if the text uses them."""
    return f"{MACROS}\n{latex}" if r"\wearlab" in latex else latex


def _escaped(character: str) -> str:
    if not character.isprintable() or unicodedata.category(character) == "Mn":
        return ""
    if character in _TEXT or character.isascii():
        return _TEXT.get(character, character)
    if character in _MATH:
        return (
            f"${{}}{_MATH[character]}$" if _MATH[character][0] in "^_" else f"${_MATH[character]}$"
        )
    base, *marks = list(unicodedata.normalize("NFD", character))
    if character in _CYRILLIC:
        stand_in = rf"\wearlabcyr{{{_CYRILLIC[character]}}}"
    elif base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        letter = "\\" + base if base in "ij" and _ACCENTS[marks[0]] not in "dc" else base
        return rf"{{\{_ACCENTS[marks[0]]}{{{letter}}}}}"
    elif base.isalpha() and (base.isascii() or base in _CYRILLIC | _MATH | _LIKE_LATIN):
        stand_in = _LIKE_LATIN.get(base) or _escaped(base)
    else:
        stand_in = f"[U+{ord(character):04X}]"
    return rf"{{\wearlabchar{{{character}}}{{{stand_in}}}}}"
