"""Pulses, RMSSD and CPU time beside NeuroKit2, upsampled and with its quality index.

Run: python benchmarks/pulses.py. It needs galaxyppg, welltory-ppg, capnobase and stress-predict.
"""

from timing import DATA, cpu_seconds  # isort: skip

import sys
import warnings
from pathlib import Path

import neurokit2
import numpy as np
import pandas as pd

import wearlab
from wearlab.arrays import Floats
from wearlab.datasets import capnobase

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from pulse_truth import WITH_STRAP, beside_strap, held_out_pulses, matched, strap_rmssd_ms

FINE_HZ = 250
LEAST_QUALITIES = (0.0, 0.9, 0.95)


def peer_pulses(ppg: Floats, rate_hz: float) -> tuple[Floats, Floats]:
    """Times and qualities."""
    filled = pd.Series(ppg).interpolate(limit_direction="both").to_numpy()
    fine = neurokit2.signal_resample(filled, sampling_rate=rate_hz, desired_sampling_rate=FINE_HZ)
    signals, found = neurokit2.ppg_process(fine, sampling_rate=FINE_HZ)
    return found["PPG_Peaks"] / FINE_HZ, signals.PPG_Quality.to_numpy()[found["PPG_Peaks"]]


def peer_rmssd_ms(time_s: Floats, quality: Floats, minutes: int, least: float) -> Floats:
    """Over steps between pulses of that quality, where they are half of the minute's."""
    good = np.minimum.reduce([quality[2:], quality[1:-1], quality[:-2]]) >= least
    squares = pd.Series(np.diff(time_s, 2) ** 2).where(good).groupby(time_s[2:] // 60)
    found = squares.mean().where(squares.count() >= squares.size() / 2)
    return 1e3 * np.sqrt(found.reindex(range(minutes)).to_numpy())


def rmssd() -> None:
    for dataset, name, rate_hz in WITH_STRAP:
        parts = []
        for subject in dataset.subjects():
            ppg, closes_s, rr_s = beside_strap(dataset, DATA / name, subject, rate_hz)
            ours = wearlab.hrv(held_out_pulses(name, subject, ppg, rate_hz), window=60).rmssd_ms
            found = {"wearlab": ours}
            for sign in (1, -1):
                pulses = peer_pulses(sign * ppg, rate_hz)
                for least in LEAST_QUALITIES:
                    label = f"NeuroKit2, sign {sign}, quality {least}"
                    found[label] = peer_rmssd_ms(*pulses, len(ours), least)
            truth = strap_rmssd_ms(closes_s, rr_s, len(ours))
            parts.append(pd.DataFrame(found).sub(truth, axis=0).abs()[np.isfinite(truth)])
        errors = pd.concat(parts)
        table = errors.agg(["mean", "median"]).T.assign(share=errors.notna().mean())
        print(f"{name}: error of RMSSD (ms) in {len(errors)} minutes\n{table.round(2)}")


def marks() -> None:
    counts = np.zeros((2, 2))
    for case in capnobase.subjects():
        ppg = pd.read_csv(DATA / "capnobase" / f"{case}_8min_signal.csv").pleth_y.to_numpy()
        marks_s = capnobase.marks_s(DATA / "capnobase", case)["pleth_peak"]
        ours = wearlab.detect_pulses(ppg, 300).time_s.to_numpy()
        theirs = neurokit2.ppg_findpeaks(neurokit2.ppg_clean(ppg, 300), 300)["PPG_Peaks"] / 300
        counts += [[2 * matched(s, marks_s), len(s) + len(marks_s)] for s in (ours, theirs)]
    print("capnobase F1: wearlab {:.4f}, NeuroKit2 {:.4f}".format(*counts[:, 0] / counts[:, 1]))


def speed() -> None:
    folder = DATA / "stress-predict" / "Raw_data" / "S02"
    ppg, acc, eda = (wearlab.read(folder / f"{n}.csv")[0].values for n in ("BVP", "ACC", "EDA"))

    def ours() -> None:
        wearlab.hrv(wearlab.detect_pulses(ppg, 64, acc, acc_rate=32))
        wearlab.decompose_eda(eda[:, 0], 4)

    def theirs() -> None:
        neurokit2.ppg_process(ppg[:, 0], 64)
        neurokit2.eda_process(eda[:, 0], 4)

    our_s, their_s = cpu_seconds(ours, repeats=2), cpu_seconds(theirs, repeats=2)
    print(f"{len(ppg) / 3840:.0f} minutes of E4: wearlab {our_s:.2f} s, NeuroKit2 {their_s:.2f} s")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for part in (rmssd, marks, speed):
        part()
