"""Imports the large libraries once, then forks for each job that is handed over."""

import atexit
import compileall
import gc
import io
import json
import os
import runpy
import select
import signal
import socket
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress

from wearlab.locations import IS_CHECKOUT, PACKAGE
from wearlab.warm import STARTED, is_same_user

_LOOK_EVERY_MS = 20
_STDIN = 0


def _warm_up(import_libraries: Callable[[], None]) -> None:
    gc.disable()
    if IS_CHECKOUT and sys.dont_write_bytecode:  # as pip does for an installed copy
        compileall.compile_dir(PACKAGE, quiet=2)
    import_libraries()
    gc.freeze()  # or each job's collector would visit, and so copy, all their pages
    gc.enable()


def _fork_for_jobs(listener: socket.socket, import_libraries: Callable[[], None]) -> socket.socket:
    """Returns in each fork, with its job's connection. The server itself ends with its input."""
    jobs: dict[int, socket.socket] = {}
    events, is_warm = select.poll(), False
    events.register(_STDIN, select.POLLHUP)
    events.register(listener, select.POLLIN)
    while _STDIN not in (ready := dict(events.poll(_LOOK_EVERY_MS if jobs else None))):
        for pid, connection in list(jobs.items()):
            if abandoned := connection.fileno() in ready:
                os.kill(pid, signal.SIGKILL)
            ended, status = os.waitpid(pid, 0 if abandoned else os.WNOHANG)
            if ended:
                events.unregister(connection)
                with suppress(OSError), jobs.pop(pid):
                    connection.sendall(b"%d\n" % os.waitstatus_to_exitcode(status))
        if listener.fileno() in ready and is_same_user(connection := listener.accept()[0]):
            if not is_warm:  # not before, since a cluster's jobs never come
                _warm_up(import_libraries)
                is_warm = True
            if (pid := os.fork()) == 0:
                for other in (listener, *jobs.values()):
                    other.close()
                return connection
            jobs[pid] = connection
            events.register(connection, select.POLLHUP)
    for pid in jobs:
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
    os._exit(0)


def _take_over(connection: socket.socket) -> None:
    """Take on the streams, folder and environment of the process at the other end."""
    for number, stream in enumerate(socket.recv_fds(connection, 1, 3)[1]):
        os.dup2(stream, number)
        os.close(stream)
    if not (request := connection.makefile("rb").readline()):  # it was stopped while it waited
        os._exit(1)
    job = json.loads(request)
    os.chdir(job["folder"])
    os.environ.clear()
    os.environ.update(job["environment"])
    sys.argv[:], tempfile.tempdir = job["argv"], None
    if random := sys.modules.get("numpy.random"):
        random.seed()  # or every job's unseeded draws would be the same
    connection.sendall(STARTED)


def _leave() -> None:
    """Python's own last step, taking every module apart, costs more than a short job."""
    atexit.unregister(_leave)
    atexit._run_exitfuncs()  # the others, as multiprocessing runs them for its forks
    files = [
        each for each in gc.get_objects() if type(each) in (io.TextIOWrapper, io.BufferedWriter)
    ]
    for file in (*files, sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            file.flush()
    os._exit(0)


def serve(import_libraries: Callable[[], None]) -> None:
    """Listens on the socket whose descriptor is this process's argument."""
    on_interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)
    connection = _fork_for_jobs(socket.socket(fileno=int(sys.argv[1])), import_libraries)
    signal.signal(signal.SIGINT, on_interrupt)
    _take_over(connection)
    runpy.run_path(sys.argv[0], run_name="__main__")
    atexit.register(_leave)  # after a failure, Python reports it and ends in its usual way
