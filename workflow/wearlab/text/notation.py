"""Numbers of a long column, read a block at a time in one notation."""

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.text.delimited import numbers

_GROUPED = r"[-+]?[1-9]\d{0,2}(\.\d{3})+"
_MOST_EXAMPLES = 200


class Notation:
    """The first cells with a point or a comma settle what those marks mean in later blocks."""

    def __init__(self) -> None:
        self._points_group: bool | None = None
        self._comma_examples: pd.Series | None = None

    def numbers(self, cells: pd.Series) -> Floats:
        if self._points_group is None:
            self._points_group = _points_group(cells)
        if self._points_group:
            cells = cells.mask(cells.str.fullmatch(_GROUPED), cells.str.replace(".", ""))
        if self._comma_examples is not None:
            both = pd.concat([self._comma_examples, cells])
            both.attrs = cells.attrs
            return numbers(both)[len(self._comma_examples) :]
        # One cell of each shape is kept, and is read again along with every later block.
        head = cells.iloc[:5000]
        if len(commas := head[head.str.contains(",", regex=False)]):
            shapes = commas.str.replace("[1-9]", "1", regex=True)
            self._comma_examples = commas[~shapes.duplicated()].iloc[:_MOST_EXAMPLES]
        return numbers(cells)


def _points_group(cells: pd.Series) -> bool | None:
    """Whether 1.020 is a thousand and twenty; None where no cell has a point."""
    for part in (cells.iloc[:100], cells):
        dotted = part[part.str.contains(".", regex=False)]
        if not dotted.str.fullmatch(_GROUPED).all():
            return False
    if dotted.empty:
        return None
    if dotted.str.contains(r"\..*\.").any() or cells.attrs.get("decimal_commas"):
        return True
    whole = np.abs(numbers(cells[cells.str.fullmatch(r"[-+]?\d+")]))
    if not len(whole) or not 20 * np.median(np.abs(numbers(dotted))) < whole.max() < 1000:
        return False
    if dotted.str.endswith("0").any():  # what writes 980 without decimals writes 1.02, not 1.020
        return True
    cause = f"line {dotted.index[0]}: the point in {dotted.iloc[0]} may mark decimals or thousands"
    raise InputError(cause, "Save numbers with a decimal point and no thousands separator.")
