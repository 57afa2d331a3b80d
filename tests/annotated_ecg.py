"""Annotated ECG and the peer detectors, for the accuracy tests and the benchmark."""

import warnings
from typing import NamedTuple

import numpy as np

from wearlab.methods.beats.ecg import find_beats
from wearlab.stats.detection import match_beats


class Record(NamedTuple):
    ecg: np.ndarray
    rate: int
    beats_s: np.ndarray
    flutter_s: np.ndarray = np.empty(0)  # where episodes open and close, in turn
    flutter_waves_s: np.ndarray = np.empty(0)


def mitdb(folder, lead=0):
    import wfdb

    for path in sorted(folder.glob("*.hea")):
        name = str(path.with_suffix(""))
        record, marks = wfdb.rdrecord(name, channels=[lead]), wfdb.rdann(name, "atr")
        times_s = [
            marks.sample[np.isin(marks.symbol, list(symbols))] / record.fs
            for symbols in ("NLRBAaJSVrFejnE/fQ", "[]", "!")
        ]
        yield Record(record.p_signal[:, 0], record.fs, *times_s)


def wrist_exercise(folder):
    from edfio import read_edf

    for path in sorted(folder.glob("*.edf")):
        signal = read_edf(path).signals[0]
        unpadded = signal.data[: np.flatnonzero(signal.digital != -32768)[-1] + 1].copy()
        rows = map(str.split, path.with_suffix(".txt").read_text("latin-1").splitlines())
        yield Record(unpadded, 256, np.array([int(r[1]) for r in rows if r[2:3] == ["N"]]) / 256)


def score(found_s, record, flutter="skipped"):
    """Flutter is 'skipped', or scored as holding 'no beats', or with its waves 'as beats'."""
    truth_s = record.beats_s
    if flutter == "as beats":
        truth_s = np.r_[truth_s, record.flutter_waves_s]
    if flutter == "skipped":
        found_s, truth_s = (
            times_s[np.searchsorted(record.flutter_s, times_s) % 2 == 0]
            for times_s in (found_s, truth_s)
        )
    return match_beats(found_s, truth_s)


def ours(ecg, rate):
    return find_beats(ecg, rate).times_s


def sleepecg(ecg, rate):
    from sleepecg import detect_heartbeats

    return detect_heartbeats(ecg, rate) / rate


def neurokit2(ecg, rate):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import neurokit2 as nk

        return nk.ecg_peaks(nk.ecg_clean(ecg, rate), rate)[1]["ECG_R_Peaks"] / rate


DETECTORS = {"wearlab": ours, "sleepecg": sleepecg, "NeuroKit2": neurokit2}
