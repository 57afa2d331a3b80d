"""Non-EEG: a wristband and an oximeter through physical, cognitive and emotional stress."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.arrays import GRAVITY
from wearlab.cohort import Attribute, Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import sampled

SOURCE = Source(
    title="Non-EEG",
    publisher="Quality of Life Laboratory, University of Texas at Dallas",
    citation="Birjandtalab, Cogan, Baran Pouyan, Nourani. A Non-EEG Biosignals Dataset for"
    " Assessment and Visualization of Neurological Status. IEEE SiPS 2016."
    " doi:10.1109/SiPS.2016.27; and PhysioNet (Goldberger et al. 2000)",
    references="birjandtalab2016 goldberger2000",
    terms="Open access on PhysioNet.",
    home="https://physionet.org/content/noneeg/1.0.0/",
    extent="All 20 people.",
    path="https://physionet.org/files/noneeg/1.0.0/{}".format,
    sums=Path(__file__).with_suffix(".sha256"),
)
_PEOPLE = "subjectinfo.csv"
# Each phase's activity, in everyone's order. The files call the 40 s of instructions for the
# cognitive task emotional stress too.
_PHASES = {
    "rest_1": "rest",
    "physical": "physical",
    "rest_2": "rest",
    "instructions": "instructions",
    "cognitive": "cognitive",
    "rest_3": "rest",
    "emotional": "emotional",
    "rest_4": "rest",
}


def subjects() -> dict[str, list[str]]:
    return {
        f"S{n:02}": [_PEOPLE, *(f for f in SOURCE.checksums if f.startswith(f"Subject{n}_"))]
        for n in range(1, 21)
    }


def load(folder: Path, subject: str) -> Iterator[Item]:
    import wfdb

    number = int(subject[1:])
    person = pd.read_csv(folder / _PEOPLE, dtype=str, index_col="subject").loc[str(number)]
    yield Attribute("age", str(person["age"]))
    yield Attribute("sex", {"F": "female", "M": "male"}[str(person["gender"])])
    yield Attribute("height_cm", str(person["height/cm"]))
    yield Attribute("weight_kg", str(person["weight/kg"]))

    stem = folder / f"Subject{number}"
    band, oximeter = (wfdb.rdrecord(f"{stem}_{part}") for part in ("AccTempEDA", "SpO2HR"))
    # The header gives no unit for acceleration or EDA. Their values fit g and µS.
    acc_g, temperature_c, eda_us = np.hsplit(band.p_signal, [3, 4])
    for kind, values in (("acc", acc_g * GRAVITY), ("temperature", temperature_c), ("eda", eda_us)):
        yield Signal("1", "band", "wrist", sampled(kind, band.fs, values))
    for kind, values in zip(("spo2", "hr"), oximeter.p_signal.T, strict=True):
        yield Signal("1", "oximeter", "finger", sampled(kind, oximeter.fs, values, unit="%"))

    edges_s = np.append(wfdb.rdann(f"{stem}_AccTempEDA", "atr").sample, band.sig_len) / band.fs
    for trial, start_s, end_s in zip(_PHASES, edges_s[:-1], edges_s[1:], strict=True):
        yield Trial("1", trial, _PHASES[trial], start_s, end_s)
