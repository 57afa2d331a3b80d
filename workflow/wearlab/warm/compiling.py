"""In a fresh installation, jobs that start together would each compile the same functions."""

import fcntl
import tempfile

from numba.core import event


class _InTurn(event.Listener):
    """Numba looks in its disk cache under this lock, so a job that has waited finds the code."""

    def __init__(self) -> None:
        self._file, self._depth = tempfile.TemporaryFile(), 0  # noqa: SIM115 - lasts the run

    def on_start(self, _: event.Event) -> None:
        self._depth += 1
        fcntl.lockf(self._file, fcntl.LOCK_EX)  # held by a process, and freed if that is killed

    def on_end(self, _: event.Event) -> None:
        self._depth -= 1
        if not self._depth:
            fcntl.lockf(self._file, fcntl.LOCK_UN)


def compile_in_turn() -> None:
    """Holds for the forks of this process."""
    event.register("numba:compiler_lock", _InTurn())
