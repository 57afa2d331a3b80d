"""The job's side: it has the server run its script, and waits."""

import json
import os
import signal
import socket
import sys

from wearlab.warm import RUN_VARIABLE, STARTED, address, is_same_user


def hand_over() -> None:
    """Ends this process as its script ends. Returns only if the script is left for it to run."""
    if (run := os.environ.pop(RUN_VARIABLE, "")) and (status := _served(run)) is not None:
        if status < 0:
            print(f"wearlab: the job was stopped: {signal.strsignal(-status)}", file=sys.stderr)
        os._exit(status if status >= 0 else 128 - status)  # as a shell reports a signal


def _served(run: str) -> int | None:
    """The script's exit status, or None if the server has not started it."""
    job = {"argv": sys.argv, "folder": os.getcwd(), "environment": {**os.environ}}  # noqa: PTH109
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
