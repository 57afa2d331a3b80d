"""BIDMC: finger PPG of intensive-care patients at rest, with each breath marked by two people."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.cohort import Attribute, Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import sampled, timed

IN_VIEW = True
SOURCE = Source(
    title="BIDMC PPG and Respiration",
    publisher="Beth Israel Deaconess Medical Center",
    citation="Pimentel et al. Toward a Robust Estimation of Respiratory Rate from Pulse Oximeters."
    " IEEE TBME 64(8), 1914-1923. doi:10.1109/TBME.2016.2613124; and PhysioNet (Goldberger et al."
    " 2000)",
    references="pimentel2017 goldberger2000",
    terms="Open access, under PhysioNet's terms for modified data files.",
    home="https://physionet.org/content/bidmc/1.0.0/",
    extent="13 of 53 records.",
    path="https://physionet.org/files/bidmc/1.0.0/{}".format,
    sums=Path(__file__).with_suffix(".sha256"),
)
RATE_HZ = 125.0


def subjects() -> dict[str, list[str]]:
    records = sorted({name.split("_")[-2] for name in SOURCE.checksums if name != "LICENSE"})
    return {
        record: ["LICENSE", *(name for name in SOURCE.checksums if f"_{record}_" in name)]
        for record in records
    }


def load(folder: Path, subject: str) -> Iterator[Item]:
    stem = folder / "bidmc_csv" / f"bidmc_{subject}"
    yield from _attributes(Path(f"{stem}_Fix.txt"))
    signals, numerics, breaths = (
        pd.read_csv(f"{stem}_{part}.csv", skipinitialspace=True)
        for part in ("Signals", "Numerics", "Breaths")
    )
    # The signals' own time column is rounded until it repeats, so rows are counted instead.
    yield Signal("1", "oximeter", "finger", sampled("ppg", RATE_HZ, signals.PLETH.to_numpy()))
    # HR comes from the ECG; PULSE comes from the very PPG that is scored.
    bpm = timed("hr", numerics["Time [s]"], numerics.HR.where(numerics.HR > 0))
    yield Signal("1", "monitor", "chest", bpm, "reference")
    for number in (1, 2):
        samples = breaths[f"breaths ann{number} [signal sample no]"].dropna().to_numpy()
        time_s = (np.unique(samples) - 1) / RATE_HZ  # marked in MATLAB, which counts from 1
        marks = timed("breaths", time_s, np.ones(len(time_s)))
        yield Signal("1", f"annotator_{number}", "chest", marks, "reference")
    yield Trial("1", "rest", "rest", 0.0, len(signals) / RATE_HZ)


def _attributes(path: Path) -> Iterator[Attribute]:
    names = {"Age": "age", "Gender": "sex"}
    for line in path.read_text(encoding="utf-8").splitlines():
        key, _, value = line.partition(":")
        if key in names and value.strip() not in ("NaN", "?"):
            yield Attribute(names[key], value.strip().removesuffix("+"))  # ages stop at "90+"
