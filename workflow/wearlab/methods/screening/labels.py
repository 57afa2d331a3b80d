"""Diagnoses as people write them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError

FEWEST_IN_CLASS = 3
_MEANINGS = dict.fromkeys(("yes", "y", "true", "1"), "1") | dict.fromkeys(
    ("no", "n", "false", "0"), "0"
)
_MISSING = {"", "nan", "na", "n/a", "<na>", "null", "?"}


def parse_labels(values: Iterable[Any], positive: object = None) -> Floats:
    """Return 1 for a case, 0 for another subject, and NaN for no label.

    Yes/no, y/n, true/false and 1/0 are understood in any case. Any other two labels need
    ``positive``, the one that marks a case.
    """
    words = [_word(value) for value in values]
    found = {word for word in words if word is not None}
    # Causes count labels without quoting them: a wrong column could hold names.
    if len(found) > 2:
        raise InputError(
            f"there are {len(found)} different labels",
            "Use two, such as yes and no, and leave unknown ones empty.",
        )
    if positive is None and not found <= {"0", "1"}:
        raise InputError(
            "the labels are not yes/no, true/false or 1/0",
            "Set `positive` to the label that marks a case.",
        )
    case = "1" if positive is None else _word(positive)
    if len(found) == 2 and case not in found:
        raise InputError(f"no label is {positive!r}", "Set `positive` to one of the two labels.")
    return np.array([np.nan if word is None else word == case for word in words], dtype=float)


def check_classes(y: Floats) -> None:
    """Refuse labels that cannot be cross-validated. NaN is not counted."""
    cases, others = (int(np.sum(np.asarray(y) == label)) for label in (1, 0))
    counts = f"(cases: {cases}, others: {others})"
    fix = f"Label at least {FEWEST_IN_CLASS} subjects in each of two classes."
    if cases + others == 0:
        raise InputError("no subject has a label", fix)
    if min(cases, others) == 0:
        raise InputError(f"the labels hold only one class {counts}", fix)
    if min(cases, others) < FEWEST_IN_CLASS:
        raise InputError(f"a class has too few subjects {counts}", fix)


def _word(value: Any) -> str | None:
    """Return one spelling for each label, or None if it is missing."""
    if value is np.ma.masked or pd.isna(value) is True:
        return None
    word = (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).strip()
    if (word := word.casefold()) in _MISSING:
        return None
    try:
        return f"{float(word) + 0:.15g}"
    except ValueError:
        return _MEANINGS.get(word, word)
