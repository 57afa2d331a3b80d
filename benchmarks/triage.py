"""What the triage keeps of real PPG and of noise, and its cost beside NeuroKit2's ppg_clean."""

import sys
import tracemalloc
from collections.abc import Iterator
from pathlib import Path

from timing import DATA, cpu_seconds

# isort: split
import neurokit2
import numpy as np

from wearlab.arrays import Floats
from wearlab.cohort import Signal
from wearlab.datasets import bami1, spc2015, wrist_ppg_exercise
from wearlab.signal.triage import decline_reasons
from wearlab.signal.windows import covered_s, window_starts

sys.path.append(str(Path(__file__).parent.parent / "tests"))
import synthetic

SETS = {"spc2015": spc2015, "bami1": bami1, "wrist-ppg-exercise": wrist_ppg_exercise}


def kept(values: Floats, rate_hz: float, causal: bool = False) -> np.ndarray:
    starts_s = window_starts(covered_s(len(values), rate_hz), 8.0, 2.0)
    channels = values.reshape(len(values), -1)
    return decline_reasons(channels, rate_hz, starts_s, 8.0, causal=causal) == ""


def recordings(name: str) -> Iterator[tuple[Floats, float]]:
    for subject in SETS[name].subjects():
        for item in SETS[name].load(DATA / name, subject):
            if isinstance(item, Signal) and item.stream.kind == "ppg":
                yield item.stream.values, round(1 / np.median(np.diff(item.stream.time)), 3)


def report(name: str, signals: list[tuple[Floats, float]]) -> None:
    offline, causal = (np.concatenate([kept(*s, c) for s in signals]) for c in (False, True))
    print(f"{name}: {len(offline)} windows, kept {offline.sum()} offline, {causal.sum()} causal")


def cost() -> None:
    day = synthetic.ppg(duration_s=86400)
    ours = cpu_seconds(lambda: kept(day, 100.0))
    peer = cpu_seconds(lambda: neurokit2.ppg_clean(day, sampling_rate=100))
    tracemalloc.start()
    kept(day, 100.0)
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    print(f"24 h at 100 Hz: {ours:.2f} s, {ours / peer:.2f} of ppg_clean's; peak {peak_mb:.0f} MB")


if __name__ == "__main__":
    for name in SETS:
        report(name, list(recordings(name)))
    cases = [(kind, rate_hz) for kind in synthetic.NOISES for rate_hz in (25, 100, 256)]
    report("hours of noise", [(synthetic.noise(k, 3600 * r, r), r) for k, r in cases])
    trials = [(synthetic.noise(k, 10 * r, 1000 * r + n), r) for k, r in cases for n in range(100)]
    report("10 s trials of noise", trials)
    cost()
