"""The compiled EEMD against PyEMD, at the same settings on one core.

Run: python benchmarks/eemd.py [trials]. It needs the spc2015 set, in resources/ or WEARLAB_MIRROR.
"""

from timing import DATA, cpu_seconds  # isort: skip

import os
import sys
import tempfile

import numpy as np
from scipy.io import loadmat
from scipy.signal import resample_poly

from wearlab.arrays import Floats
from wearlab.signal.decomposition.emd import eemd


def compare(signal: Floats, trials: int) -> str:
    modes: dict[str, Floats] = {}

    def seconds(backend: str) -> float:
        return cpu_seconds(
            lambda: modes.update({backend: eemd(signal, trials=trials, backend=backend)}), 1
        )

    # Taking turns keeps one burst of other work from spoiling all three of the short runs.
    slow_s, fast_s = np.min([(seconds("pyemd"), seconds("numba")) for _ in range(3)], axis=0)
    difference = np.abs(modes["numba"] - modes["pyemd"]).max() / np.ptp(signal)
    return f"{len(signal):7} {slow_s:8.2f} {fast_s:8.4f} {slow_s / fast_s:6.0f} {difference:11.0e}"


def main(trials: int) -> None:
    recording = DATA / "spc2015" / "DATA_01_TYPE01.mat"
    if not recording.is_file():
        sys.exit(f"{recording} is missing: run `make results` or set WEARLAB_MIRROR.")
    ppg = resample_poly(loadmat(recording)["sig"][1], 1, 5)
    with tempfile.TemporaryDirectory() as empty_cache:
        os.environ["NUMBA_CACHE_DIR"] = empty_cache
        print(f"import and compile: {cpu_seconds(lambda: eemd(ppg[:50], trials=1), 1):.1f} s")
        eemd(ppg[:50], trials=1, backend="pyemd")
        print("samples  PyEMD s  numba s  ratio  difference")
        for seconds in (10, 60, 300):
            print(compare(ppg[: 25 * seconds], trials))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
