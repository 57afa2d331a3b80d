"""Numba's options, for the two roles that a compiled function can have.

Write loops: each NumPy function or array expression in compiled code takes up to seconds more to
compile. Numba's disk cache notices edits only to the file of an ``entry``. A run of the pipeline
sees to the rest; outside one, touch that file after editing a ``kernel`` in another.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])


def kernel(*fastmath: str) -> Callable[[F], F]:
    """Mark a function that only compiled code calls. ``fastmath`` names LLVM's flags."""
    return cast(Callable[[F], F], register_jitable(error_model="numpy", fastmath=set(fastmath)))


def entry(function: F) -> F:
    """Compile a function that Python calls, on its first call, and keep the result on disk."""
    return cast(F, njit(error_model="numpy", cache=True, nogil=True)(function))
