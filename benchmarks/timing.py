"""CPU timing on one core. Import it before numpy, so that the thread limits take hold."""

import os
import time
from collections.abc import Callable
from pathlib import Path

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"):
    os.environ[variable] = "1"

DATA = Path(os.environ.get("WEARLAB_MIRROR", "resources"))


def cpu_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The least CPU time that ``work`` took."""
    times = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)
