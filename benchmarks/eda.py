"""`decompose_eda` beside NeuroKit2: known responses on real quiet EDA, dead sensors, and speed.

Run: python benchmarks/eda.py. It needs stress-predict and noneeg-stress, in resources/ or
WEARLAB_MIRROR. NeuroKit2 gets whichever of its settings scores best on the very cases scored.
"""

from timing import DATA, cpu_seconds  # isort: skip

import resource
import sys
import warnings
from pathlib import Path

import neurokit2 as nk
import numpy as np

import wearlab

sys.path.append(str(Path(__file__).parent.parent / "tests"))
import known_responses as known

SETS = ("stress-predict", "noneeg-stress")


def accuracy(name: str) -> None:
    cases = known.cases(name, DATA / name)
    truths = [truth for _, truth, _ in cases]
    found = [known.ours(eda_us, rate) for eda_us, _, rate in cases]
    errors = []
    for rows, truth in zip(found, truths, strict=True):
        own, true = known.matches(rows.peak_s, truth.peak_s)
        errors += list(rows.amplitude_us.to_numpy()[own] / truth.amplitude_us.to_numpy()[true] - 1)
    print(f"{name}: {sum(map(len, truths))} responses on {len(cases)} stretches")
    print(
        f"  wearlab    F1 {known.f1(found, truths):.3f}, median error of amplitude"
        f" {np.median(np.abs(errors)):.0%},"
        f" on dead sensors {sum(len(known.ours(eda_us, 4)) for eda_us in known.dead_sensors())}"
    )
    scores = {}
    for settings in known.peer_settings():
        found = [known.neurokit2(eda_us, rate, *settings) for eda_us, _, rate in cases]
        for least_us in known.PEER_THRESHOLDS_US:
            kept = [rows[rows.amplitude_us >= least_us] for rows in found]
            scores[settings, least_us] = known.f1(kept, truths)
    settings, least_us = best = max(scores, key=scores.__getitem__)
    dead = [known.neurokit2(eda_us, 4, *settings) for eda_us in known.dead_sensors()]
    false = sum((rows.amplitude_us >= least_us).sum() for rows in dead)
    print(f"  NeuroKit2  F1 {scores[best]:.3f}, on dead sensors {false}, with {best}")
    parts = [wearlab.decompose_eda(*own) for own in known.recordings(name, DATA / name)]
    shares = [part.usable.mean() for part in parts]
    print(f"  usable in whole recordings: median {np.median(shares):.0%}, least {min(shares):.0%}")


def speed() -> None:
    hour_us = np.resize(known.recordings(SETS[0], DATA / SETS[0])[2][0], 4 * 3600)
    ours_s = cpu_seconds(lambda: wearlab.decompose_eda(hour_us, 4))
    peer_s = cpu_seconds(lambda: nk.eda_process(hour_us, 4))
    print(f"An hour at 4 Hz: {ours_s:.3f} s, {ours_s / peer_s:.2f} of eda_process's CPU")
    week_us = np.tile(hour_us, 168)
    week_s = cpu_seconds(lambda: wearlab.decompose_eda(week_us, 4), 1)
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    print(f"A week: {week_s:.1f} s, and {peak_mb:.0f} MB for this whole process")


if __name__ == "__main__":
    if missing := [name for name in SETS if not (DATA / name).is_dir()]:
        sys.exit(f"{DATA} lacks {', '.join(missing)}. Set WEARLAB_MIRROR or run `make results`.")
    warnings.simplefilter("ignore")
    for name in SETS:
        accuracy(name)
    speed()
