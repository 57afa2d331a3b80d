"""Jobs that start with the large libraries already imported, which is most of a short job's work.

While a run lasts, `server` holds those libraries, and nothing of wearlab's methods or of a user's.
As a job's Python starts, it hands its script over to a fork of the server. Wherever that cannot be,
as on a cluster's node, in a conda environment or off Linux, the script runs in its own process.
"""

import os
import socket
import struct
import sys
from zlib import crc32

RUN_VARIABLE = "WEARLAB_WARM_RUN"
STARTED = b"started\n"


def address(run: str, threads: str) -> str:
    """Names no file. A job of another process group, Python or thread count finds nobody there."""
    return f"\0wearlab.{run}.{os.getpgrp()}.{crc32(os.fsencode(sys.executable))}.{threads}"


def is_same_user(connection: socket.socket) -> bool:
    layout = struct.Struct("iII")  # process, user, group
    peer = connection.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, layout.size)
    return layout.unpack(peer)[1] == os.geteuid()
