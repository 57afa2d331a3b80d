"""CPU, time and memory of a command and of every process that it starts.

    python benchmarks/run_cost.py snakemake --cores 8

Summed resident memory counts a page that several processes share once for each of them. The
proportional sum, which Linux alone gives, counts it once in all, and is what the machine must have.
"""

import resource
import subprocess
import sys
import time
from contextlib import suppress

import psutil

LOOK_EVERY_S = 0.1
LOOKS_PER_PROPORTIONAL = 10  # which costs a walk through every page


def held_mb(root: psutil.Process, proportional: bool) -> float:
    total = 0
    for process in [root, *root.children(recursive=True)]:
        with suppress(psutil.Error):  # it has just ended
            total += process.memory_full_info().pss if proportional else process.memory_info().rss
    return total / 1e6


def main(command: list[str]) -> int:
    started, resident, proportional = time.monotonic(), [0.0], [0.0]
    run = subprocess.Popen(command)
    root = psutil.Process(run.pid)
    while run.poll() is None:
        resident.append(held_mb(root, proportional=False))
        if psutil.LINUX and len(resident) % LOOKS_PER_PROPORTIONAL == 0:
            proportional.append(held_mb(root, proportional=True))
        time.sleep(LOOK_EVERY_S)
    user_s, system_s = resource.getrusage(resource.RUSAGE_CHILDREN)[:2]
    print(f"CPU: {user_s + system_s:.1f} s, {system_s:.1f} s of it in the kernel")
    print(f"Time: {time.monotonic() - started:.1f} s")
    print(f"Peak memory, resident and summed: {max(resident):.0f} MB")
    if psutil.LINUX:
        print(f"Peak memory, proportional: {max(proportional):.0f} MB")
    return run.returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]) if sys.argv[1:] else __doc__)
