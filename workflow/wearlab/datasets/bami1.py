"""BAMI-1: three-channel wrist PPG while walking and running on a treadmill."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wearlab.arrays import GRAVITY
from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import sampled, timed

RATE_HZ = 50.0
IN_VIEW = True
_CHUNG = "Chung 2020 (a neural network, on single-beat labels)", {"all": 1.39}
PUBLISHED_ERRORS = dict.fromkeys(
    ("spectral_hmm", "wfpv_viterbi", "wfpv_viterbi_replication"), _CHUNG
)
SOURCE = Source(
    title="BAMI-1",
    publisher="Hooseok Lee, Heewon Chung and Jinseok Lee (BAMI Lab, Wonkwang University)",
    citation="H. Lee, H. Chung, J. Lee. Motion artifact cancellation in wearable"
    " photoplethysmography using gyroscope. IEEE Sensors J. 19(3):1166-1175."
    " doi:10.1109/JSEN.2018.2879970",
    references="lee2019",
    terms="Copyrighted; free for academic research that cites the paper. Not an open licence.",
    extent="All 24 subjects, from the authors' own repository.",
    repository="hooseok/BAMI1",
    commit="0471cd253d36e5f63cf6f82f3572f6bb1d002bb0",
    path="BAMI-1/{}".format,
    sums=Path(__file__).with_suffix(".sha256"),
)


def subjects() -> dict[str, list[str]]:
    return {Path(name).stem.split("_")[1].zfill(2): [name] for name in SOURCE.checksums}


def load(folder: Path, subject: str) -> Iterator[Item]:
    from scipy.io import loadmat

    content = loadmat(folder / subjects()[subject][0])
    ppg = content["sigPPG"].T
    acc = (content["sigAcc"].T.astype(float) - 32768) / 4096 * GRAVITY
    # bpmECG rather than the beat times, which hold false and missed beats in subjects 17 to 19.
    beats_s, bpm = content["timeECG"].ravel(), content["bpmECG"].ravel()
    order = np.argsort(beats_s, kind="stable")
    yield Signal("1", "band", "wrist", sampled("ppg", RATE_HZ, ppg, unit="counts"))
    yield Signal("1", "band", "wrist", sampled("acc", RATE_HZ, acc))
    yield Signal("1", "holter", "chest", timed("hr", beats_s[order], bpm[order]), "reference")
    yield Trial("1", "1", "treadmill", 0.0, len(ppg) / RATE_HZ)
