"""The shipped model's answers on made-up signals, against those stored when it was trained.

The model only fits the inputs that it learned from, and any change to them moves these answers.
To store them anew, run `python -m estimators.test_spectral_hmm_stored` in `tests/`.
"""

import json
from pathlib import Path

import numpy as np
import pytest

import wearlab
from synthetic import noise, ppg, still
from wearlab.estimators.spectral_hmm import INFO

STORED = Path(__file__).with_name("spectral_hmm_stored.json")
RATE_HZ = 50.0
DURATION_S = 60.0
COUNT = round(RATE_HZ * DURATION_S)
RUNNERS_BPM = 140.0
# Far above what a processor's rounding in single precision can do, and below what a change does.
TOLERANCES = {"bpm": 0.02, "quality": 0.002}
RENEW = (
    "spectral_hmm's answers have changed. If you changed the model's inputs or its training, raise "
    "`model_version` in its INFO and run `make model`. Then store the answers anew: see the top of "
    "this file."
)


def resting():
    return ppg(64, DURATION_S, RATE_HZ, noise=0.3), None


def speeding_up():
    """Two noisy channels on a still wrist."""
    pulse = ppg(lambda time_s: 80 + time_s / 2, DURATION_S, RATE_HZ)
    channels = [pulse + noise("pink", COUNT, seed) for seed in (1, 2)]
    return np.column_stack(channels), still(DURATION_S, RATE_HZ)


def running():
    """The stride's artefact has the shape of a pulse, so only acceleration tells the two apart."""
    stride = ppg(lambda time_s: 95 + 3 * np.sin(time_s / 5), DURATION_S, RATE_HZ, seed=3)
    pulse = ppg(RUNNERS_BPM, DURATION_S, RATE_HZ, noise=0.3) + 3 * stride
    return pulse, still(DURATION_S, RATE_HZ) + np.outer(stride, [4.0, 2.0, 3.0])


CASES = {
    "resting": (resting, False),
    "speeding up": (speeding_up, False),
    "running": (running, False),
    "running, causal": (running, True),
}


def track(pulse, acc, causal=False):
    return wearlab.estimate_hr(pulse, RATE_HZ, acc, method="spectral_hmm", causal=causal)


def answers(case):
    make, causal = CASES[case]
    return track(*make(), causal)[list(TOLERANCES)].round(4).to_dict("list")


@pytest.mark.parametrize("case", CASES)
def test_the_answers_are_the_stored_ones(case):
    stored, found = json.loads(STORED.read_text()), answers(case)
    assert stored["model_version"] == INFO["model_version"], "Store the new model's answers."
    for column, tolerance in TOLERANCES.items():
        np.testing.assert_allclose(
            found[column], stored[case][column], rtol=0, atol=tolerance, err_msg=RENEW
        )


def test_the_runners_rate_is_only_right_with_acceleration():
    pulse, acc = running()
    np.testing.assert_allclose(track(pulse, acc).bpm, RUNNERS_BPM, atol=3, err_msg=RENEW)
    assert (abs(track(pulse, None).bpm - RUNNERS_BPM) > 20).all()


if __name__ == "__main__":
    record = {"model_version": INFO["model_version"]} | {case: answers(case) for case in CASES}
    lines = [f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in record.items()]
    STORED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
