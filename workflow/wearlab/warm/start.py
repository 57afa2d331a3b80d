"""Starts the server for one run of Snakemake."""

import atexit
import os
import secrets
import socket
import subprocess
import sys
from contextlib import suppress

from wearlab.locations import PACKAGE, SCRIPTS
from wearlab.warm import RUN_VARIABLE, address

# As Snakemake sets them for a job of one thread. Libraries read them when they are imported.
_ONE_THREAD = {
    f"{library}_NUM_THREADS": "1" for library in ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR")
}
_ARROW = {
    "ARROW_DEFAULT_MEMORY_POOL": "system",  # its own pool holds up to 30 MB more in each job
    "JE_ARROW_MALLOC_CONF": "background_thread:false",  # a fork would lose that thread
}


def start_server() -> None:
    """It ends when this process does, however that comes about, since its input then closes."""
    if sys.platform != "linux":  # macOS's own libraries do not survive a fork
        return
    run = secrets.token_hex(8)
    with suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address(run, threads="1"))
        listener.listen(socket.SOMAXCONN)
        server = subprocess.Popen(
            [sys.executable, "-P", SCRIPTS / "warm_server.py", str(listener.fileno())],
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
            env=_ARROW | os.environ | _ONE_THREAD,
        )
        atexit.register(server.communicate)
        paths = [str(PACKAGE / "warm" / "startup"), os.environ.get("PYTHONPATH")]
        os.environ.update({RUN_VARIABLE: run, "PYTHONPATH": os.pathsep.join(filter(None, paths))})
