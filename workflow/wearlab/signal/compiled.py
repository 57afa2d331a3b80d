"""Numba's options, chosen so that a fresh installation has little to compile, and does so once.

Write loops: each NumPy function or array expression in compiled code takes up to seconds more.
Numba's disk cache notices edits only to the file of an ``entry``. A run of the pipeline sees to
the rest; outside one, touch that file after editing a ``kernel`` in another.
"""

import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit, typeof

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}
# Code that allocates nothing can do without counting references to every slice.
_BARE: dict[str, Any] = _OPTIONS | {"_nrt": False}
_INNER: dict[str, Any] = _BARE | {"no_cpython_wrapper": True}


def kernel(*fastmath: str) -> Callable[[F], F]:
    """For a function that only compiled code calls. ``fastmath`` names LLVM's flags."""
    return cast(Any, njit(**_INNER, fastmath=set(fastmath)))


def entry(function: F) -> F:
    """For a function that Python calls, and that fills arrays which it is given."""
    return _taking_turns(function, _BARE)


def allocating_entry(function: F) -> F:
    return _taking_turns(function, _OPTIONS)


def _taking_turns(function: F, options: dict[str, Any]) -> F:
    """Of jobs that start together, one compiles and the others wait to load the result."""
    compiled = njit(**options, cache=True, nogil=True)(function)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if not getattr(compiled, "overloads", True):
            with Path(inspect.getfile(function)).open("rb") as source:
                with suppress(ImportError, OSError):  # not every system has locks
                    import fcntl

                    fcntl.flock(source, fcntl.LOCK_EX)
                compiled.compile(tuple(map(typeof, arguments)))
        return compiled(*arguments)

    return cast(F, call)
