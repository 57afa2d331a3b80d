"""Units as devices and people spell them, to the project's own."""

import re
import unicodedata
from math import pi

import numpy as np
from numpy.typing import ArrayLike

from wearlab.arrays import GRAVITY, Floats
from wearlab.errors import InputError

_VOLTS = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "nV": 1e-9}
# The first unit of each kind is ours.
_FACTORS = {
    "acc": {"m/s²": 1.0, "g": GRAVITY, "mg": GRAVITY / 1e3, "cm/s²": 1e-2, "mm/s²": 1e-3},
    "gyro": {"rad/s": 1.0, "deg/s": pi / 180, "mdps": pi / 180e3},
    "ecg": _VOLTS,
    "emg": _VOLTS,
    "hr": {"bpm": 1.0, "Hz": 60.0},
    "rr": {"s": 1.0, "ms": 1e-3, "us": 1e-6},
    "eda": {"µS": 1.0, "nS": 1e-3, "mS": 1e3, "S": 1e6},
    "temperature": {"°C": 1.0, "°F": 5 / 9, "K": 1.0},
}
_ZEROS = {"°F": 32.0, "K": 273.15}
_ABBREVIATIONS = {"μ|micro": "u", "milli-?": "m", "°|degrees?": "deg", "volts?": "v"}
_SPELLINGS = {
    "m/s2": "ms-2|m/s/s|m/sec2|mps2|m/ss",
    "g": "gs|gn",
    "deg/s": "dps|degs-1|deg/sec|d/s",
    "rad/s": "rads-1|rad/sec|radians?/s(econd)?",
    "bpm": "(beats?|counts?|1)?(/|per)min(ute)?|min-1",
    "s": "secs?|seconds?|siemens",
    "ms": "msecs?|mseconds?",
    "us": "usecs?|useconds?|usiemens|umhos?",
    "degc": "c|(deg)?celsius|oc",
    "degf": "f|(deg)?fahrenheit",
    "k": "kelvin",
}


def convert(values: ArrayLike, unit: str, kind: str) -> Floats:
    """A copy of ``values`` in our units. Kinds without a fixed unit, such as PPG, are as given."""
    numbers = np.array(values, dtype=float)
    if kind not in _FACTORS:
        return numbers
    if (name := _listed(unit, kind)) is None:
        cause = f"'{unit}' is not a unit of {kind}" if unit.strip() else f"{kind} has no unit"
        raise InputError(cause, f"Choose from: {', '.join(_FACTORS[kind])}.")
    return (numbers - _ZEROS.get(name, 0.0)) * _FACTORS[kind][name]


def convertible(unit: str, kind: str) -> bool:
    return kind not in _FACTORS or _listed(unit, kind) is not None


def converted_unit(unit: str, kind: str) -> str:
    """The unit of what ``convert`` returns."""
    return next(iter(_FACTORS.get(kind, [unit])))


def _listed(unit: str, kind: str) -> str | None:
    return {_plain(name): name for name in _FACTORS[kind]}.get(_plain(unit))


def _plain(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit.replace("º", "°")).casefold().replace("−", "-")
    text = re.sub(r"[\s()\[\]{}^*_.·]", "", text)
    for spelling, short in _ABBREVIATIONS.items():
        text = re.sub(spelling, short, text)
    return next((name for name, others in _SPELLINGS.items() if re.fullmatch(others, text)), text)
