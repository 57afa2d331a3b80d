"""Mean colours of a fingertip on a phone's camera, beside an oximeter's readings."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import sampled

SOURCE = Source(
    title="MTHS",
    publisher="Samavati, Farvardin and Ghaffari",
    citation="Samavati, Farvardin, Ghaffari. Efficient Deep Learning-based Estimation of the Vital"
    " Signs on Smartphones. arXiv:2204.08989 (2022).",
    references="samavati2022",
    terms="CC BY-NC-ND 4.0: non-commercial use, and no sharing of altered versions.",
    extent="30 of 62 recordings.",
    repository="MahdiFarvardin/MEDVSE",
    commit="a52d8718e35e5475570c9b90af786dc7e93bc6d9",
    path="MTHS/Data/{}".format,
    sums=Path(__file__).with_suffix(".sha256"),
)
RATE_HZ = 30.0
SHARD_SIZE = 62  # a recording is two minutes at most, far too little for a job


def subjects() -> dict[str, list[str]]:
    numbers = sorted({int(Path(file).stem.partition("_")[2]) for file in SOURCE.checksums})
    return {f"{n:02d}": [f"label_{n}.npy", f"signal_{n}.npy"] for n in numbers}


def load(folder: Path, subject: str) -> Iterator[Item]:
    colours = np.load(folder / f"signal_{int(subject)}.npy")
    yield Signal("1", "phone", "finger", sampled("ppg", RATE_HZ, colours, ("red", "green", "blue")))
    labels = np.load(folder / f"label_{int(subject)}.npy")
    bpm, spo2_pct = np.where(labels > 0, labels, np.nan).T  # -1 marks a missing label
    yield Signal("1", "oximeter", "finger", sampled("hr", 1.0, bpm), "reference")
    yield Signal("1", "oximeter", "finger", sampled("spo2", 1.0, spo2_pct, unit="%"), "reference")
    yield Trial("1", "fingertip", "fingertip", 0.0, len(colours) / RATE_HZ)
