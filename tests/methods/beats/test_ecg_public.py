"""Beat detection on annotated recordings, against the peers in the same run."""

import numpy as np
import pytest
from scipy.io import loadmat

from annotated_ecg import DETECTORS, mitdb, ours, score, wrist_exercise
from wearlab.methods.beats import qrs_noise
from wearlab.stats.detection import pool_matches


def pooled(found, records, flutter="skipped"):
    return pool_matches([score(*pair, flutter) for pair in zip(found, records, strict=True)])


def assert_not_below_peers(records, flutter_rules):
    found = {name: [run(r.ecg, r.rate) for r in records] for name, run in DETECTORS.items()}
    for flutter in flutter_rules:
        f1 = {name: pooled(beats, records, flutter).f1 for name, beats in found.items()}
        assert f1["wearlab"] >= max(f1["sleepecg"], f1["NeuroKit2"]), (flutter, f1)


@pytest.mark.parametrize("lead", [0, 1])
def test_mitdb_f1_is_not_below_the_peers(public, lead):
    assert_not_below_peers(list(mitdb(public("mitdb"), lead)), ["skipped", "no beats", "as beats"])


def test_wrist_exercise_f1_is_not_below_the_peers(public):
    assert_not_below_peers(list(wrist_exercise(public("wrist-ppg-exercise"))), ["skipped"])


@pytest.mark.parametrize("name, load", [("mitdb", mitdb), ("wrist-ppg-exercise", wrist_exercise)])
def test_noise_gate_costs_no_f1(public, monkeypatch, name, load):
    records = list(load(public(name)))
    gated = pooled([ours(r.ecg, r.rate) for r in records], records)
    monkeypatch.setattr(qrs_noise, "in_noise", lambda peaks, *_: np.zeros(len(peaks.sample), bool))
    assert gated.f1 >= pooled([ours(r.ecg, r.rate) for r in records], records).f1


@pytest.mark.parametrize("sign", [1, -1])
def test_times_sit_on_the_cardiologists_marks(public, sign):
    record = next(mitdb(public("mitdb")))
    match = score(ours(sign * record.ecg, record.rate), record)
    assert match.f1 == 1
    assert np.abs(match.errors_s).max() < 0.008


def test_rate_while_running_agrees_with_the_spc2015_labels(public):
    errors_bpm = []
    for path in sorted(public("spc2015").glob("*_BPMtrace.mat")):
        beats_s = ours(loadmat(str(path).replace("_BPMtrace", ""))["sig"][0], 125)
        for k, label_bpm in enumerate(loadmat(path)["BPM0"].ravel()):
            inside_s = beats_s[(beats_s >= 2 * k) & (beats_s < 2 * k + 8)]
            errors_bpm.append(abs(60 / np.diff(inside_s).mean() - label_bpm))
    assert len(errors_bpm) > 1700
    assert np.mean(errors_bpm) < 1
