"""CPU and memory of a heart-rate study at two sizes."""

import re
import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

CONFIG = """
methods: [wfpv_viterbi]
only: [thesis-heart-rate]
shard_size: 2
datasets:
  thesis-exercise: {{simulate: heart_rate, size: {size}}}
"""


def children_cpu_s() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def run(size: int) -> tuple[float, dict[str, int]]:
    """The CPU of the whole run, and the most memory that a job of each rule took."""
    with TemporaryDirectory() as folder:
        Path(folder, "config.yaml").write_text(CONFIG.format(size=size))
        before_s = children_cpu_s()
        command = [sys.executable, "-m", "wearlab", "run", "--cores", "1"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        peaks: dict[str, int] = {}
        for log in Path(folder).glob("logs/**/*.log"):
            if found := re.search(r"started (\S+).* (\d+) MB at most", log.read_text(), re.S):
                peaks[found[1]] = max(peaks.get(found[1], 0), int(found[2]))
        return children_cpu_s() - before_s, peaks


if __name__ == "__main__":
    run(2)  # compiles
    (small_s, small), (large_s, large) = run(2), run(20)
    print(f"CPU: {small_s:.0f} s for 2 subjects, {large_s:.0f} s for 20: {large_s / small_s:.1f} x")
    for rule in sorted(small):
        print(f"{rule:32} {small[rule]:5} MB {large[rule]:5} MB")
