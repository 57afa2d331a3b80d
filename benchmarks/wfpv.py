"""WFPV's CPU time beside NeuroKit2's, its memory over a day, and its distance from Temko's tracks.

Run: WEARLAB_MIRROR=<folder with spc2015> python benchmarks/wfpv.py
"""

from timing import DATA, cpu_seconds  # isort: skip

import io
import os
import tempfile
import tracemalloc
from functools import partial
from zipfile import ZipFile

import neurokit2
import numpy as np
from scipy.io import loadmat

from wearlab import estimate_hr
from wearlab.arrays import GRAVITY, Floats
from wearlab.methods.heart_rate.by_name import find
from wearlab.methods.heart_rate.run import prepare
from wearlab.methods.heart_rate.signals import Signals

RATE_HZ = 125
METHODS = {"wfpv": "WFPV", "wfpv_viterbi": "WFPV_VD"}
PATHS = sorted([*DATA.glob("spc2015/DATA_*[0-9].mat"), *DATA.glob("spc2015/TEST_*.mat")])
Recordings = list[tuple[Floats, Floats]]


def load() -> Recordings:
    signals = [loadmat(path)["sig"][-5:].T for path in PATHS]
    if not signals:
        raise SystemExit(f"No recordings in {DATA / 'spc2015'}. Set WEARLAB_MIRROR.")
    return [(values[:, :2].copy(), values[:, 2:] * GRAVITY) for values in signals]


def tracks(recordings: Recordings, method: str, bpm_range: tuple[int, int] = (40, 220)) -> list:
    return [
        estimate_hr(ppg, RATE_HZ, acc, method=method, bpm_range=bpm_range).bpm.to_numpy()
        for ppg, acc in recordings
    ]


def peer(recordings: Recordings) -> None:
    for ppg, _ in recordings:
        neurokit2.ppg_findpeaks(neurokit2.ppg_clean(ppg[:, 0], RATE_HZ), RATE_HZ)


def alone(inputs: list[Signals], method: str) -> None:
    estimate = find(method).load().estimate
    for signals in inputs:
        estimate(signals)


def speed(recordings: Recordings) -> None:
    for method in METHODS:
        first_s = cpu_seconds(partial(tracks, recordings[:1], method), 1)
        inputs = [prepare(find(method), p, RATE_HZ, a, None, 8, 2, None)[0] for p, a in recordings]
        works = (
            partial(peer, recordings),
            partial(tracks, recordings, method),
            partial(alone, inputs, method),
        )
        # Taking turns keeps one burst of other work from spoiling every run of one of them.
        turns = [[cpu_seconds(work, 1) for work in works] for _ in range(5)]
        peer_s, whole_s, alone_s = np.min(turns, axis=0)
        print(
            f"{method}: estimate_hr with triage {whole_s:.3f} s, {whole_s / peer_s:.2f} times"
            f" NeuroKit2's {peer_s:.3f} s; estimator alone {alone_s / peer_s:.2f} times;"
            f" first call, compiling what is new, {first_s:.1f} s"
        )


def memory(recordings: Recordings) -> None:
    ppg, acc = (np.resize(part, (86_400 * 100, part.shape[1])) for part in recordings[0])
    tracemalloc.start()
    estimate_hr(ppg, 100, acc, method="wfpv_viterbi", step=1)
    peak_mb, input_mb = tracemalloc.get_traced_memory()[1] / 1e6, (ppg.nbytes + acc.nbytes) / 1e6
    tracemalloc.stop()
    print(f"24 h at 100 Hz, step 1 s: {peak_mb:.0f} MB beside {input_mb:.0f} MB of input")


def authors_track(archive: ZipFile, recording: str, suffix: str) -> Floats:
    name = f"Result_{recording}_DATA_{suffix}.mat"
    bpm = loadmat(io.BytesIO(archive.read(name)))["BPM_est"].ravel()
    if suffix == "WFPV_VD":  # stored before its final smoothing
        return np.pad(np.convolve(bpm, np.ones(4) / 4, "valid"), (1, 2), mode="edge")
    return bpm


def distance(recordings: Recordings, archive: ZipFile) -> None:
    for method, suffix in METHODS.items():
        ours = tracks(recordings, method, (60, 180))
        his = [authors_track(archive, path.stem, suffix) for path in PATHS]
        apart = np.abs(np.concatenate(ours) - np.concatenate(his))
        print(
            f"{method} from Temko's: median {np.nanmedian(apart):.2f}, mean {np.nanmean(apart):.2f}"
            f" bpm, {np.mean(apart <= 2):.1%} of {len(apart)} windows within 2 bpm,"
            f" {np.isnan(apart).sum()} declined"
        )


if __name__ == "__main__":
    spc = load()
    with tempfile.TemporaryDirectory() as empty_cache:
        os.environ["NUMBA_CACHE_DIR"] = empty_cache
        speed(spc)
        memory(spc)
        if (results := DATA / "spc2015-temko-estimates" / "RESULTS.zip").is_file():
            distance(spc, ZipFile(results))
