"""Both WFPV estimators against the ECG rates of the 23 SPC-2015 recordings."""

import numpy as np
import pytest
from scipy.io import loadmat

from wearlab import estimate_hr
from wearlab.arrays import GRAVITY
from wearlab.estimators import wfpv_viterbi
from wearlab.methods.heart_rate.by_name import find
from wearlab.methods.heart_rate.run import prepare, run
from wearlab.methods.heart_rate.signals import Example


@pytest.fixture(scope="module")
def recordings(public):
    folder = public("spc2015")
    pairs = [(p, f"{p.stem}_BPMtrace.mat") for p in sorted(folder.glob("DATA_*_TYPE0?.mat"))]
    pairs += [(folder / "DATA_S04_T01.mat", "BPM_S04_T01.mat")]
    pairs += [(p, p.name.replace("TEST", "True")) for p in sorted(folder.glob("TEST_*.mat"))]
    assert len(pairs) == 23
    loaded = [(loadmat(p)["sig"][-5:].T, loadmat(folder / r)["BPM0"].ravel()) for p, r in pairs]
    return [(values[:, :2], values[:, 2:] * GRAVITY, bpm) for values, bpm in loaded]


def error(table, reference):
    """Over every window: a declined one keeps the last estimate."""
    return np.abs(table.bpm.ffill().bfill().to_numpy() - reference).mean()


@pytest.mark.parametrize(
    ("method", "bpm_range", "step", "limit"),
    [
        ("wfpv_viterbi", (60, 180), 2, 1.45),
        ("wfpv_viterbi", None, 2, 1.37 + 0.3),
        ("wfpv_viterbi", None, 1, 1.37 + 0.3),
        ("wfpv", (60, 180), 2, 2.1),
        ("wfpv", None, 2, 1.97 + 0.3),
    ],
)
def test_our_versions_are_near_the_published_accuracy(recordings, method, bpm_range, step, limit):
    settings = {"method": method, "bpm_range": bpm_range, "step": step}
    errors = [
        error(estimate_hr(ppg, 125, acc, **settings)[:: 2 // step], reference)
        for ppg, acc, reference in recordings
    ]
    assert np.mean(errors) <= limit


def test_our_accuracy_with_transitions_counted_from_the_other_recordings(recordings):
    estimator = find("wfpv_viterbi")
    inputs = [prepare(estimator, p, 125, a, None, 8, 2, (60, 180)) for p, a, _ in recordings]
    examples = [Example(inputs[k][0], bpm, str(k)) for k, (_, _, bpm) in enumerate(recordings)]
    errors = []
    for k, example in enumerate(examples):
        model = wfpv_viterbi.fit(examples[:k] + examples[k + 1 :])
        table = run(estimator, *inputs[k], {"transitions": "counted"}, model)
        errors.append(error(table, example.reference_bpm))
    assert np.mean(errors) <= 1.45
