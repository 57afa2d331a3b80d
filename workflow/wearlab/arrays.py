"""Array types, and checks on the arrays and numbers that callers pass in."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wearlab.errors import InputError

Floats = NDArray[Any]  # NumPy's stubs lose the dtype too often to be held to it
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Complexes = NDArray[np.complexfloating[Any, Any]]

GRAVITY = 9.80665  # m/s² in 1 g


def as_floats(values: ArrayLike, name: str) -> Floats:
    """``values`` as float64, with masked samples as NaN. It may share the caller's memory."""
    try:
        if np.ma.isMaskedArray(values):
            return np.ma.filled(np.ma.asarray(values).astype(float), np.nan)
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} is not an array of numbers", "Pass numbers only.") from None


def positive(value: Any, name: str) -> float:
    """``value`` as a finite float above zero."""
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not (math.isfinite(number) and number > 0):
        raise InputError(f"{name} is {value!r}", "Give a number above zero.")
    return number


def whole(value: Any, name: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"{name} is {value!r}", f"Give a whole number, {least} or more.")
    return int(value)


def check_not_negative(**parameters: float) -> None:
    for name, value in parameters.items():
        if not (math.isfinite(value) and value >= 0):
            raise InputError(f"{name} is {value!r}", "Give a number of zero or more.")
