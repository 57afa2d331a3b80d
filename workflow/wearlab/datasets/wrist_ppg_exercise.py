"""Wrist PPG During Exercise (PhysioNet): walking, running and cycling, with marked R peaks."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from wearlab.arrays import Floats
from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import sampled, timed

RATE_HZ = 256.0
# By position, because EDF cuts the two accelerometers' labels to the same 16 characters.
_ECG, _PPG, _GYRO, _LOW_NOISE_ACC = 0, 1, (2, 3, 4), (5, 6, 7)
_PADDING = -32768

IN_VIEW = True
SOURCE = Source(
    title="Wrist PPG During Exercise",
    publisher="Delaram Jarchi and Alexander Casson (University of Manchester), who also marked the"
    " R peaks; PhysioNet",
    citation="D. Jarchi, A. J. Casson. Description of a database containing wrist PPG signals"
    " recorded during physical exercise with both accelerometer and gyroscope measures of motion."
    " Data 2(1):1, 2017. doi:10.3390/data2010001. Goldberger et al.,"
    " Circulation 101(23):e215, 2000",
    references="jarchi2017 goldberger2000",
    terms="The copy states none; PhysioNet's is reported to be ODC-By 1.0.",
    home="https://physionet.org/content/wrist/1.0.0/",
    extent="7 of 19 records (3 of 8 subjects), from a third party's EDF export that was not"
    " compared with PhysioNet's files.",
    repository="shishakohle/BSP",
    commit="a2f990043f96f25df7bb69eeee76ef07d628e577",
    path=lambda name: f"Assignment3/{'edf' if name.endswith('.edf') else 'ECG'}/{name}",
    sums=Path(__file__).with_suffix(".sha256"),
)


def subjects() -> dict[str, list[str]]:
    files: dict[str, list[str]] = {}
    for name in SOURCE.checksums:
        files.setdefault(name.split("_")[0], []).append(name)
    return files


def load(folder: Path, subject: str) -> Iterator[Item]:
    from edfio import read_edf

    for path in (folder / name for name in subjects()[subject] if name.endswith(".edf")):
        session = path.stem.split("_", 1)[1]
        signals = read_edf(path).signals
        ppg = _unpadded(signals[_PPG])
        acc = np.column_stack([signals[axis].data[: len(ppg)] for axis in _LOW_NOISE_ACC])
        gyro = np.radians(np.column_stack([signals[axis].data[: len(ppg)] for axis in _GYRO]))
        ecg_v = _unpadded(signals[_ECG]) * 1e-6  # labelled mV, but the size is that of µV
        beats_s = _marks(path.with_suffix(".txt")) / RATE_HZ
        yield Signal(session, "shimmer", "wrist", sampled("ppg", RATE_HZ, ppg, unit="mV"))
        yield Signal(session, "shimmer", "wrist", sampled("acc", RATE_HZ, acc))
        yield Signal(session, "shimmer", "wrist", sampled("gyro", RATE_HZ, gyro))
        yield Signal(session, "ecg", "chest", sampled("ecg", RATE_HZ, ecg_v))
        marks = timed("beats", beats_s, np.ones(len(beats_s)), ("normal",))
        yield Signal(session, "ecg", "chest", marks, "reference")
        yield Trial(session, "1", session.replace("_", " "), 0.0, len(ppg) / RATE_HZ)


def _unpadded(signal: Any) -> Floats:
    return signal.data[: np.flatnonzero(signal.digital != _PADDING)[-1] + 1]


def _marks(path: Path) -> Floats:
    rows = (line.split() for line in path.read_text(encoding="latin-1").splitlines())
    return np.array([float(row[1]) for row in rows if row[2:3] == ["N"]])
