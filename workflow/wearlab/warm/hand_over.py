"""A script's first import. It has the server run the script, and ends as that run ends."""

import json
import os
import signal
import socket
import sys

from wearlab.warm import RUN_VARIABLE, STARTED, address, is_same_user


def _served(run: str) -> int | None:
    """The script's exit status, or None if the server has not started it."""
    job = {"argv": sys.argv, "path": sys.path, "folder": os.getcwd(), "environment": {**os.environ}}  # noqa: PTH109
    try:
        connection = socket.socket(socket.AF_UNIX)
        connection.connect(address(run, os.environ.get("OMP_NUM_THREADS", "")))
        if not is_same_user(connection):
            return None
        socket.send_fds(connection, [b"\n"], [0, 1, 2])
        connection.sendall(json.dumps(job).encode() + b"\n")
        answers = connection.makefile("rb")
        if answers.readline() != STARTED:
            return None
    except OSError:
        return None
    return int(answers.readline() or -signal.SIGKILL)


if (_run := os.environ.pop(RUN_VARIABLE, "")) and (_status := _served(_run)) is not None:
    if _status < 0:
        print(f"wearlab: the job was stopped: {signal.strsignal(-_status)}", file=sys.stderr)
    os._exit(_status if _status >= 0 else 128 - _status)  # as a shell reports a signal
