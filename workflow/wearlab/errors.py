"""The errors that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches
from os import PathLike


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
    """A fault in a user's own code. It stops the run, where a bad recording is only left out."""


def suggest(name: object, valid: Iterable[str]) -> str:
    """A fix for an unknown name: the nearest valid one, or else all of them."""
    names = sorted(valid)
    if nearest := get_close_matches(str(name).lower(), names, n=1):
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(names)}." if names else "Leave it out."
