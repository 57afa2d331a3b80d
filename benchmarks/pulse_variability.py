"""RMSSD from PPG against a strap or an ECG: the minutes answered, and those far off.

Run: python benchmarks/pulse_variability.py. It needs galaxyppg, welltory-ppg, bami1, bidmc and
capnobase. A minute counts if its reference is whole and has no step over 30%.
"""

from timing import DATA  # isort: skip

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import wearlab
from wearlab.arrays import Floats
from wearlab.cohort import Signal
from wearlab.datasets import bami1, capnobase

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from pulse_truth import WITH_STRAP, beside_strap, held_out_pulses, strap_rmssd_ms

LIMIT_MS = 12


def errors_ms(pulses: pd.DataFrame, closes_s: Floats, rr_s: Floats) -> Floats:
    """NaN for a minute that was not answered."""
    ours = wearlab.hrv(pulses, window=60).rmssd_ms.to_numpy()
    truth = strap_rmssd_ms(closes_s, rr_s, len(ours))
    return abs(ours - truth)[np.isfinite(truth)]


def against_straps() -> Iterator[tuple[str, Floats]]:
    for dataset, name, rate_hz in WITH_STRAP:
        for subject in dataset.subjects():
            ppg, *strap = beside_strap(dataset, DATA / name, subject, rate_hz)
            yield name, errors_ms(held_out_pulses(name, subject, ppg, rate_hz), *strap)


def on_a_treadmill() -> Iterator[tuple[str, Floats]]:
    for subject in bami1.subjects():
        items = bami1.load(DATA / "bami1", subject)
        streams = {item.stream.kind: item.stream for item in items if isinstance(item, Signal)}
        ppg, beats_s = streams["ppg"], streams["hr"].time  # it has a rate at each R peak
        pulses = held_out_pulses("bami1", subject, ppg.values, ppg.rate, streams["acc"].values)
        yield "bami1", errors_ms(pulses, beats_s[1:], np.diff(beats_s))


def at_a_bedside() -> Iterator[tuple[str, Floats]]:
    for name, files, ppg, ecg, rate_hz in (
        ("bidmc", "*_Signals.csv", "PLETH", "II", 125),
        ("capnobase", "*_signal.csv", "pleth_y", "ecg_y", capnobase.RATE_HZ),
    ):
        for file in sorted((DATA / name).rglob(files)):
            rows = pd.read_csv(file, skipinitialspace=True)
            beats_s = wearlab.detect_beats(rows[ecg], rate_hz)
            pulses = wearlab.detect_pulses(rows[ppg], rate_hz)
            yield name, errors_ms(pulses, beats_s[1:], np.diff(beats_s))


if __name__ == "__main__":
    found = [*against_straps(), *on_a_treadmill(), *at_a_bedside()]
    for name in dict(found):
        errors = np.concatenate([each for source, each in found if source == name])
        print(
            f"{name}: {np.isfinite(errors).sum()} of {len(errors)} minutes answered,"
            f" {np.sum(errors > LIMIT_MS)} over {LIMIT_MS} ms off,"
            f" mean error {pd.Series(errors).mean():.1f} ms"
        )
