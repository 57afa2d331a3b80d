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
_ECG, _PPG, _LOW_NOISE_ACC = 0, 1, (5, 6, 7)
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
    terms="The copy states none; PhysioNet's is reported to be ODC-By 1.0.",
    home="https://physionet.org/content/wrist/1.0.0/",
    extent="7 of 19 records (3 of 8 subjects), from a third party's EDF export that was not"
    " compared with PhysioNet's files.",
    repository="shishakohle/BSP",
    commit="a2f990043f96f25df7bb69eeee76ef07d628e577",
    path=lambda name: f"Assignment3/{'edf' if name.endswith('.edf') else 'ECG'}/{name}",
    sums="""
adb1c431c4310761d9f8ca37674022136521334d69870131fcf90ca052079ccd  s3_high_resistance_bike.edf
4f8a4548f161ed23d5091dfe3dbe1ce0e6df928190ee9571e6840d63fdc2cded  s3_high_resistance_bike.txt
662671d4b2588b88bc3c32be264ff85dfa902420be537adbd545e6c6574c307a  s3_low_resistance_bike.edf
f8db206da715dd1bd70e3f1345a9ea5dd5942367a5906c33cd38a4af877097a1  s3_low_resistance_bike.txt
d6235d7b5c0336828b79a766866a30168b9d3d8b215337a86bcfe7f7679f8ce9  s3_run.edf
eec12972d07fabd0bde741e7106f5956a468da880d6a325703b8eadfa0b99ecf  s3_run.txt
0e6e58adafe164c186d4456eeda53622dc2cf7b9991348a66a583659c234109a  s3_walk.edf
94dfb6ed96bd6bc2306ac8633418d70120287a41493a36f261aedf4bcc2b556f  s3_walk.txt
aa2b8fff7fc2f054c4ce6cd927374249df8be15d8ba12563c56f6a80674b190c  s4_run.edf
19865aca254d61b795ee3521f30f1460a16e81c606185d3cb2894af8028e0783  s4_run.txt
bf6121beceb88cc5b20f8014bb22f52c51aba069e8c503e5f2a6c74dc83c7136  s8_run.edf
263724f9f842bdd05c40716d034ea065ff8f1bde82410047f90a09845b51fef1  s8_run.txt
711d1b438c5ea87561c0be3e73a0de1068fc20871af13c11e8f44f92f60392e5  s8_walk.edf
a112c5e92411a320f79f42d0ea123a5ec0c2ec9764bd9a544f29a41efabbc24b  s8_walk.txt
""",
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
        ecg_v = _unpadded(signals[_ECG]) * 1e-6  # labelled mV, but the size is that of µV
        beats_s = _marks(path.with_suffix(".txt")) / RATE_HZ
        yield Signal(session, "shimmer", "wrist", sampled("ppg", RATE_HZ, ppg, unit="mV"))
        yield Signal(session, "shimmer", "wrist", sampled("acc", RATE_HZ, acc))
        yield Signal(session, "ecg", "chest", sampled("ecg", RATE_HZ, ecg_v))
        marks = timed("beats", beats_s, np.ones(len(beats_s)), ("normal",))
        yield Signal(session, "ecg", "chest", marks, "reference")
        yield Trial(session, "1", session.replace("_", " "), 0.0, len(ppg) / RATE_HZ)


def _unpadded(signal: Any) -> Floats:
    return signal.data[: np.flatnonzero(signal.digital != _PADDING)[-1] + 1]


def _marks(path: Path) -> Floats:
    rows = (line.split() for line in path.read_text(encoding="latin-1").splitlines())
    return np.array([float(row[1]) for row in rows if row[2:3] == ["N"]])
