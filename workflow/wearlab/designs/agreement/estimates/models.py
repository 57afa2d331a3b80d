"""What ``fit`` returned, as bytes and back. Nothing is pickled, so reading runs no stored code.

Arrays are in NumPy's format, and all else in that of skops, which builds only the types it is told
to trust.
"""

import io
import re
import sys
from collections.abc import Iterator, Mapping
from typing import Any
from zipfile import BadZipFile

import numpy as np
import pandas as pd

from wearlab.errors import CodeError

_WHOLE = ""  # the name of a model that is no dict
_NUMPY = b"\x93NUMPY"
# Beyond what skops trusts itself: the parts of scikit-learn's models, and the estimator's own code.
_OWN = r"wearlab_own_\w+|wearlab\.estimators"
_FUNCTIONS = rf"({_OWN}|sklearn\.(feature_selection|metrics))(\..+)?"
_CLASSES = rf"({_OWN}|sklearn\.(?!datasets|externals|utils\.(?!_bunch))\w+)(\..+)?"
_STORABLE = (
    "A model may hold arrays, scikit-learn's objects, and functions and classes from the top level"
    " of the estimator's file."
)


def packed(model: Any) -> Iterator[tuple[str, bytes]]:
    """Each part by name. One that could not be read back is refused here."""
    if model is None or (isinstance(model, Mapping) and not model):
        raise CodeError("fit() returned no model", "Return a dict or a scikit-learn model.")
    for name, value in model.items() if isinstance(model, Mapping) else [(_WHOLE, model)]:
        if not isinstance(name, str):
            raise CodeError(f"fit() returned a dict with the key {name!r}", "Use text as keys.")
        yield name, _as_array(value) or _as_object(value)


def unpacked(rows: pd.DataFrame) -> Any:
    """The model in one fold's rows of a table of models."""
    parts = {name: _loaded(content) for name, content in zip(rows.name, rows.array, strict=True)}
    return parts[_WHOLE] if list(parts) == [_WHOLE] else parts


def arrays(rows: pd.DataFrame) -> dict[str, Any]:
    """The same, for a model that is to be shipped."""
    if (rows.name == _WHOLE).any() or not all(part.startswith(_NUMPY) for part in rows.array):
        raise CodeError("only plain arrays can be shipped", "Let fit() return a dict of arrays.")
    return unpacked(rows)


def _as_array(value: Any) -> bytes:
    if hasattr(value, "get_params"):
        return b""
    try:
        np.save(buffer := io.BytesIO(), np.asarray(value), allow_pickle=False)
    except ValueError:
        return b""
    return buffer.getvalue()


def _as_object(value: Any) -> bytes:
    import skops.io

    try:
        content = skops.io.dumps(value)
        if refused := [name for name in _beyond_skops(content) if not _is_trusted(name)]:
            raise TypeError(re.sub(r"wearlab_own_\w+\.", "", refused[0]))
        _loaded(content)
    except (AttributeError, NotImplementedError, RecursionError, TypeError, ValueError) as error:
        raise CodeError(f"fit() returned what cannot be stored: {error}", _STORABLE) from None
    return content


def _loaded(content: bytes) -> Any:
    if content.startswith(_NUMPY):
        return np.load(io.BytesIO(content), allow_pickle=False)
    import skops.io

    try:
        return skops.io.loads(content, trusted=list(filter(_is_trusted, _beyond_skops(content))))
    except (BadZipFile, TypeError) as error:
        cause = "a stored model is damaged, or holds code that is not its estimator's"
        raise CodeError(cause, "Fit it again, with `wearlab run --forceall`.") from error


def _beyond_skops(content: bytes) -> list[str]:
    import skops.io

    return skops.io.get_untrusted_types(data=content)


def _is_trusted(name: str) -> bool:
    """Only what a module that is already running defines itself, not what it has imported."""
    module, _, attribute = name.rpartition(".")
    found = getattr(sys.modules.get(module), attribute, None)
    homes = _CLASSES if isinstance(found, type) else _FUNCTIONS
    return getattr(found, "__module__", None) == module and bool(re.fullmatch(homes, module))
