"""How many times as fast as real time spectral_hmm runs on one core, offline and causal.

Run: WEARLAB_MIRROR=<folder with spc2015> python benchmarks/spectral_hmm.py
"""

from timing import DATA, cpu_seconds  # isort: skip

from functools import partial

from scipy.io import loadmat

from wearlab import estimate_hr
from wearlab.arrays import GRAVITY, Floats

RATE_HZ = 125
TARGET = 2000
Recordings = list[tuple[Floats, Floats]]


def load() -> Recordings:
    signals = [loadmat(path)["sig"][-5:].T for path in sorted(DATA.glob("spc2015/DATA_*[0-9].mat"))]
    if not signals:
        raise SystemExit(f"No recordings in {DATA / 'spc2015'}. Set WEARLAB_MIRROR.")
    return [(values[:, :2].copy(), values[:, 2:] * GRAVITY) for values in signals]


def track(recordings: Recordings, causal: bool) -> None:
    for ppg, acc in recordings:
        estimate_hr(ppg, RATE_HZ, acc, method="spectral_hmm", causal=causal)


if __name__ == "__main__":
    spc = load()
    signal_s = sum(len(ppg) for ppg, _ in spc) / RATE_HZ
    print(f"{len(spc)} recordings, {signal_s / 60:.0f} minutes, two channels and acceleration")
    for mode, causal in (("offline", False), ("causal", True)):
        one = partial(track, spc[:1], causal)
        start_up_s = max(cpu_seconds(one, 1) - cpu_seconds(one, 1), 0)
        own_s = cpu_seconds(partial(track, spc, causal))
        print(
            f"{mode}: {own_s:.2f} s, {signal_s / own_s:,.0f} times real time (target {TARGET:,});"
            f" start-up {start_up_s:.2f} s"
        )
