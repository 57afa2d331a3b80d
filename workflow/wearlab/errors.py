"""The errors and remarks that users are meant to see."""

import errno
import sys
from collections.abc import Iterable
from difflib import get_close_matches
from os import PathLike

# What a wrong path or a damaged file can make the system say. EINVAL is a seek to a false offset.
_OF_THE_FILE = (
    None,
    errno.ENOENT,
    errno.EISDIR,
    errno.ENOTDIR,
    errno.ENAMETOOLONG,
    errno.ELOOP,
    errno.EINVAL,
    errno.EOVERFLOW,
)


class InputError(ValueError):
    """Bad input, told as ``file: cause. Fix.``

    The file stays apart from the reason because file names often hold a person's name, which must
    not reach a report. For the same reason a cause should not quote free text from a recording.
    """

    def __init__(self, cause: str, fix: str = "", file: str | PathLike[str] | None = None) -> None:
        super().__init__(cause, fix, file)
        self.cause, self.fix, self.file = cause, fix, file

    @property
    def reason(self) -> str:
        """The cause and the fix, without the file."""
        return f"{self.cause.rstrip('.')}. {self.fix}".strip()

    def __str__(self) -> str:
        return self.reason if self.file is None else f"{self.file}: {self.reason}"


class CodeError(InputError):
    """A fault in code or its installation. It stops the run; a bad recording is only left out."""


def raise_machine_fault(error: BaseException | None) -> None:
    """Raise the lack of memory, disk, handles or permission behind ``error``, if there is one.

    The next run may not meet such a fault, so it must never be stored as a fact about a file.
    """
    while error is not None:
        if isinstance(error, MemoryError):
            raise error from None
        if isinstance(error, OSError) and error.errno not in _OF_THE_FILE:
            if type(error).__module__ == "builtins":  # FFmpeg borrows these numbers for damage
                raise error from None
        elif not isinstance(error, InputError) and "out of memory" in str(error):
            # The C parsers of pandas and expat raise the same type for this as for a damaged file.
            raise MemoryError(str(error)) from None
        error = error.__cause__ or error.__context__


def suggest(name: object, valid: Iterable[str]) -> str:
    """Return a fix for an unknown name: the nearest valid one, or else all of them."""
    names = sorted(valid)
    if nearest := get_close_matches(str(name).lower(), names, n=1):
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(names)}." if names else "Leave it out."


def some(names: Iterable[object], most: int = 6) -> str:
    """List the first few names, and say how many more there are."""
    words = [str(name) for name in names]
    listed = ", ".join(words[:most])
    if len(words) > most:
        return f"{listed} and {len(words) - most} more"
    return listed


def announce(line: str) -> None:
    print(f"wearlab: {line}", file=sys.stderr, flush=True)
