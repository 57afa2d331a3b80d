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
    terms="Open access, under PhysioNet's terms for modified data files.",
    home="https://physionet.org/content/bidmc/1.0.0/",
    extent="3 of 53 records, from a third party's copy that matches the checksums kept with it.",
    repository="Shamdan17/BIDMC_Analysis",
    commit="a0c3454335b79105dd14567e33e2c7ab3e70564c",
    path="dataset/{}".format,
    sums="""
76576a17b505dce71773415a18e965982bc8c0c9a60da71f1adb9df7644332a0  LICENSE
698846517e27e7789d855875bae9774db3c189900efae8e486c300ed5ce58037  bidmc_csv/bidmc_01_Breaths.csv
5acedc860fdf03ac117b333bc0ef6b6579fe066382ba89abfd14ccc863b83831  bidmc_csv/bidmc_01_Fix.txt
27d43794cf2e7150db10e8bfe61d2bfdb26873a8f1629ffc5fbee5c9a4eb6ef5  bidmc_csv/bidmc_01_Numerics.csv
21495169cc36e82352d8e12cc6430927946d02d240b030715088d02396ea2d5c  bidmc_csv/bidmc_01_Signals.csv
b17230d3a2b3f7063b3a2e9b4dc94e46bf02c1dc7b3f71ee0507e0598d6609ac  bidmc_csv/bidmc_02_Breaths.csv
d201db17781166b11c865c64bfc0c2a2f292d66462f9f5ff5a666a25aa7ecb24  bidmc_csv/bidmc_02_Fix.txt
99aef20b2846815d45ecde184da753de58c8a85b7dd7af74a2f4c5282013704d  bidmc_csv/bidmc_02_Numerics.csv
cbe4cc6532df50aaa56382cc6348effc76ed2347f6562a590876a0dfb747e2ea  bidmc_csv/bidmc_02_Signals.csv
a3e0d2c3e4d7f999e448fe98eecaa7cf4db3ae3946197045505c7f9821cd25f7  bidmc_csv/bidmc_05_Breaths.csv
e690cbdeee11e7309bff2ff44810f5f1a3b8e88c3ce7654e1d3ffce3581fa0a2  bidmc_csv/bidmc_05_Fix.txt
b26e17895c9961bf36c0172e0da2fd58120e30ab6df5c21a3cfc56665630c308  bidmc_csv/bidmc_05_Numerics.csv
1963671232fca4962400f660bcb437db3d53a414de2f9538ca423a67212112cf  bidmc_csv/bidmc_05_Signals.csv
""",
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
        if key in names:
            yield Attribute(names[key], value.strip())
