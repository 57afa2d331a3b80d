import numpy as np
import pytest

from wearlab.cohort import Attribute, Signal, Trial
from wearlab.datasets import noneeg_stress, stress_predict


def of_type(items, wanted):
    return [item for item in items if isinstance(item, wanted)]


# S06's presses follow no pattern, S09 runs past 1 o'clock, and S11 is wholly in the afternoon.
@pytest.mark.parametrize(
    ("subject", "interview_utc", "stai"),
    [("S06", "10:07:00", "71"), ("S09", "13:00:49", "66"), ("S11", "15:42:33", "66")],
)
def test_stress_predict_has_every_stream_and_its_phases(subject, interview_utc, stai, public):
    items = list(stress_predict.load(public("stress-predict"), subject))
    kinds = {signal.stream.kind for signal in of_type(items, Signal)}
    assert kinds == {"ppg", "acc", "hr", "rr", "eda", "temperature", "event"}
    assert Attribute("stai_before", stai) in of_type(items, Attribute)
    spans_s = np.array([(trial.start_s, trial.end_s) for trial in of_type(items, Trial)])
    assert (np.diff(spans_s.ravel()) >= 0).all() and np.diff(spans_s).min() > 100
    assert str(np.datetime64(int(spans_s[3, 0]), "s")).endswith(interview_utc)


def test_noneeg_has_its_documented_phases(public):
    items = list(noneeg_stress.load(public("noneeg-stress"), "S11"))
    lengths_s = [trial.end_s - trial.start_s for trial in of_type(items, Trial)]
    assert lengths_s == pytest.approx([300, 326, 300, 40, 354, 300, 600, 300], abs=12)
    assert Attribute("age", "26") in of_type(items, Attribute)
