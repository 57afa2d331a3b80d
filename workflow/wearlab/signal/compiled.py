"""Numba's options, chosen so that a fresh installation has little to compile, and does so once.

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

# Compiled code allocates nothing, so it can do without counting references to every slice.
_BARE: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(*fastmath: str) -> Callable[[F], F]:
    """For a function that only compiled code calls. ``fastmath`` names LLVM's flags."""
    return cast(Any, njit(**_BARE, fastmath=set(fastmath), no_cpython_wrapper=True))


def entry(function: F) -> F:
    """For a function that Python calls, and that fills arrays which it is given.

    Jobs that start together take turns, so that one compiles and the others load the result.
    """
    compiled = njit(**_BARE, cache=True, nogil=True)(function)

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
