"""Mean colours of a fingertip on volunteers' own phones, beside a chest strap's intervals."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import timed

PEOPLE_UNKNOWN = True
SOURCE = Source(
    title="Welltory PPG",
    publisher="Welltory",
    citation="Neshitov, Tyapochkin, Smorodnikova, Pravdin. Wavelet Analysis and Self-Similarity of"
    " Photoplethysmography Signals for HRV Estimation and Quality Assessment. Sensors 21, 6798"
    " (2021). doi:10.3390/s21206798",
    references="neshitov2021",
    terms="CC0 1.0. The authors ask for the citation.",
    extent="10 of 21 recordings. Which belong to one person is not given.",
    repository="Welltory/welltory-ppg-dataset",
    commit="3b506e9c97c45b89695e87f1d667fe8a033e24fa",
    path="data/{}".format,
    sums=Path(__file__).with_suffix(".sha256"),
)
SHARD_SIZE = 21  # a recording is two minutes at most, far too little for a job


def subjects() -> dict[str, list[str]]:
    names = sorted({Path(file).parent.name.removeprefix("subject_") for file in SOURCE.checksums})
    return {name: [f"subject_{name}/PPG.csv", f"subject_{name}/RR.txt"] for name in names}


def load(folder: Path, subject: str) -> Iterator[Item]:
    frames = pd.read_csv(folder / f"subject_{subject}/PPG.csv")
    time_s = frames["time"].to_numpy() / 1000
    colours = timed("ppg", time_s, frames[["R", "G", "B"]], ("red", "green", "blue"))
    yield Signal("1", "phone", "finger", colours)
    rr_s = np.loadtxt(folder / f"subject_{subject}/RR.txt", ndmin=1) / 1000
    # The intervals have no time stamps. They begin within about 3 s of the video.
    yield Signal("1", "polar_h10", "chest", timed("rr", np.cumsum(rr_s), rr_s), "reference")
    yield Trial("1", "fingertip", "fingertip", 0.0, float(time_s[-1]))
