"""PPG-DaLiA, one person: an Empatica E4 through a day's activities, against a chest ECG.

This copy's PPG was filtered forwards and backwards, so it cannot test a causal method.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wearlab.arrays import GRAVITY, Floats
from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import sampled, timed

PPG_RATE_HZ, ACC_RATE_HZ = 64.0, 32.0
_WINDOW_S, _STEP_S = 8.0, 2.0
_LABELS_EARLY_S = 6.0  # row k holds the signal of window k and the label of window k + 3

IN_VIEW = True
NAMES = {"e4": "Empatica E4"}
PUBLISHED_ERRORS = {"spectral_hmm": ("Reiss 2019 (Deep PPG, a CNN ensemble)", {"S14": 4.37})}
SOURCE = Source(
    title="PPG-DaLiA, one person",
    publisher="Bosch and the University of Siegen",
    citation="A. Reiss, I. Indlekofer, P. Schmidt, K. Van Laerhoven. Deep PPG: large-scale heart"
    " rate estimation with convolutional neural networks. Sensors 19(14):3079, 2019."
    " doi:10.3390/s19143079",
    references="reiss2019",
    terms="CC BY 4.0, as users of the UCI record report.",
    home="https://doi.org/10.24432/C53890",
    extent="1 of 15 people, one of the easier, from a third party's derivative that was not"
    " compared with the original. Its PPG is already filtered, and its activities are lost.",
    repository="ozussharma69/ppg-vitals-monitor",
    commit="f7a28f2d6dc563c7b058f9eb7632f031a19cd6de",
    path="data/processed/{}".format,
    sums="79c191e50c93cf056ce70971581edbbbaf52a3d50e1ef89c836404785ea947b7  S14.npz",
)


def subjects() -> dict[str, list[str]]:
    return {Path(name).stem: [name] for name in SOURCE.checksums}


def load(folder: Path, subject: str) -> Iterator[Item]:
    # Not its array "activity", which was indexed at an eighth of its rate.
    with np.load(folder / f"{subject}.npz") as file:
        ppg, acc = _joined(file["ppg"]), _joined(file["acc"]) * GRAVITY
        labels_bpm = file["hr_label"].astype(float)
    centres_s = _WINDOW_S / 2 + _LABELS_EARLY_S + _STEP_S * np.arange(len(labels_bpm))
    yield Signal("1", "e4", "wrist", sampled("ppg", PPG_RATE_HZ, ppg, unit="counts"))
    yield Signal("1", "e4", "wrist", sampled("acc", ACC_RATE_HZ, acc))
    yield Signal("1", "ecg", "chest", timed("window_hr", centres_s, labels_bpm), "reference")
    yield Trial("1", "1", "daily life", 0.0, len(ppg) / PPG_RATE_HZ)


def _joined(windows: Floats) -> Floats:
    """The signal that overlapping windows were cut from."""
    fresh = round(windows.shape[1] * _STEP_S / _WINDOW_S)
    return np.concatenate([windows[0], *windows[1:, -fresh:]]).astype(float)
