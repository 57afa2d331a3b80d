"""IEEE Signal Processing Cup 2015: wrist PPG while running, boxing and doing arm exercises."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wearlab.arrays import GRAVITY
from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import sampled, timed

RATE_HZ = 125.0


def _path(name: str) -> str:
    if name.startswith(("True_", "BPM_")):
        return f"all_data/TestData/TrueBPM/{name}"
    return f"all_data/{'Training_data' if '_TYPE' in name else 'TestData'}/{name}"


SOURCE = Source(
    title="SPC-2015",
    publisher="Zhilin Zhang and colleagues",
    citation="Z. Zhang, Z. Pi, B. Liu. TROIKA: a general framework for heart rate monitoring using"
    " wrist-type photoplethysmographic signals during intensive physical exercise. IEEE Trans."
    " Biomed. Eng. 62(2):522-531, 2015. doi:10.1109/TBME.2014.2359372",
    references="zhang2015",
    terms="Copyrighted; free for academic research that cites the paper. Not an open licence.",
    home="https://sites.google.com/site/researchbyzhang/ieeespcup2015",
    extent="All 23 recordings, from a third party's copy.",
    repository="max23dame0/WFPV_OVD_PISC",
    commit="4f5d57ae1af7c05f4b40a1f11ae1597d27e7eca1",
    path=_path,
    sums=Path(__file__).with_suffix(".sha256"),
)


def recordings() -> list[str]:
    """The recordings in the order that papers number them, 1 to 23."""
    stems = [name.removesuffix(".mat") for name in SOURCE.checksums]
    return sorted(s for s in stems if s.startswith(("DATA", "TEST")) and "BPM" not in s)


def subjects() -> dict[str, list[str]]:
    files: dict[str, list[str]] = {}
    for recording in recordings():
        files.setdefault(_subject(recording), []).extend([f"{recording}.mat", _labels(recording)])
    return files


def load(folder: Path, subject: str) -> Iterator[Item]:
    from scipy.io import loadmat

    for name in (name for name in recordings() if _subject(name) == subject):
        rows = loadmat(folder / f"{name}.mat")["sig"].T
        labels_bpm = loadmat(folder / _labels(name))["BPM0"].ravel()
        centres_s = 4.0 + 2.0 * np.arange(len(labels_bpm))
        yield Signal(name, "band", "wrist", sampled("ppg", RATE_HZ, rows[:, -5:-3], unit="counts"))
        yield Signal(name, "band", "wrist", sampled("acc", RATE_HZ, rows[:, -3:] * GRAVITY))
        yield Signal(name, "ecg", "chest", timed("window_hr", centres_s, labels_bpm), "reference")
        activity = "treadmill" if "TYPE" in name else "boxing" if "T02" in name else "arm exercise"
        yield Trial(name, "1", activity, 0.0, len(rows) / RATE_HZ)


def _subject(recording: str) -> str:
    """Recordings 13 to 23 come from eight people, S01 to S08; three of them appear twice."""
    number = recording.split("_")[1]
    return number if number.startswith("S") else f"T{number}"


def _labels(recording: str) -> str:
    if "TYPE" in recording:
        return f"{recording}_BPMtrace.mat"
    return recording.replace("TEST", "True").replace("DATA", "BPM") + ".mat"


IN_VIEW = True
SUBSETS = {"first 12": recordings()[:12], "22": recordings()[:12] + recordings()[13:]}
# Temko settles for longer on the treadmill recordings, and holds out recordings, not subjects.
PROTOCOLS = {
    "wfpv_replication": {"by_session": {name: {"settle_s": 60.0} for name in SUBSETS["first 12"]}},
    "wfpv_viterbi_replication": {"folds": "recording"},
}
_ONLINE = "Temko 2017", {"first 12": 1.02, "22": 1.90, "all 23": 1.97}
_OFFLINE = "Temko 2017", {"first 12": 0.65, "22": 1.31, "all 23": 1.37}
PUBLISHED_ERRORS = {
    "wfpv_replication": _ONLINE,
    "wfpv_60_180": _ONLINE,
    "wfpv": _ONLINE,
    "wfpv_viterbi_replication": _OFFLINE,
    "wfpv_viterbi_60_180": _OFFLINE,
    "wfpv_viterbi": _OFFLINE,
    "spectral_hmm": _OFFLINE,
    "spectral_hmm_causal": _ONLINE,
}
