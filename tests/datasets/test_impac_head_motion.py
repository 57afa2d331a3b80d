"""The expected figures are facts of the raw files, found without this loader."""

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from wearlab.cohort import Attribute, Exclusion, Signal
from wearlab.datasets import impac_head_motion as impac


@pytest.fixture(scope="module")
def folder(public):
    return public("impac-head-motion")


@pytest.fixture(scope="module")
def items(folder):
    return {subject: list(impac.load(folder, subject)) for subject in impac.subjects()}


def of(kind, items):
    found = {s: [item for item in own if isinstance(item, kind)] for s, own in items.items()}
    return {subject: own for subject, own in found.items() if own}


def pose(folder, subject):
    return np.loadtxt(folder / f"fmri/motions/{subject}/run_1/motions.txt")


def test_it_holds_every_child_under_13_and_those_with_autism_move_more(folder, items):
    rows = {s: {a.attribute: a.value for a in own} for s, own in of(Attribute, items).items()}
    children = pd.DataFrame(rows).T
    listed = pd.read_csv(folder / "participants.csv", dtype={"subject_id": str})
    assert set(children.index) == set(listed.subject_id[listed.age < 13])
    assert children.diagnosis.value_counts().to_dict() == {"no": 275, "yes": 235}
    mm = np.repeat([50 * np.pi / 180, 1], 3)
    moved = [(abs(np.diff(pose(folder, s), axis=0)) @ mm).mean() for s in children.index]
    assert roc_auc_score(children.diagnosis == "yes", moved) == pytest.approx(0.62, abs=0.006)


def test_no_recording_is_used_twice_and_only_impossible_motion_is_left_out(folder, items):
    signals, left_out = of(Signal, items), of(Exclusion, items)
    assert set(signals) == set(items) - set(left_out)
    assert len({own[0].stream.values.tobytes() for own in signals.values()}) == len(signals)
    pairs = "1116857503192028252 16492881644309151456 13208229676097712929 13412900432960043095"
    pairs += " 12107537074620002027 2343054830914355262 13171514902629030045 8010122542433120572"
    twice = set(pairs.split()) & set(items)
    assert twice and twice <= set(left_out)
    reasons = {left_out[subject][0].reason for subject in set(left_out) - twice}
    assert reasons <= {f"a failed registration: {mm} mm a volume" for mm in (15, 73)}


def test_the_signals_integrate_to_the_pose_at_each_scanners_rate(folder, items):
    steps_s = pd.read_csv(folder / "fmri_repetition_time.csv", dtype={"subject_id": str})
    signals = of(Signal, items)
    steps_s = steps_s[steps_s.subject_id.isin(signals)].drop_duplicates("repetition_time")
    assert len(steps_s) > 3
    for subject, step_s in steps_s.itertuples(index=False):
        (acc, gyro), raw = (signal.stream for signal in signals[subject]), pose(folder, subject)
        assert (acc.unit, gyro.unit) == ("mm/s²", "rad/s")
        assert acc.rate == gyro.rate == pytest.approx(1 / step_s)
        turned_deg = np.degrees(gyro.values.cumsum(axis=0) * step_s)
        np.testing.assert_allclose(turned_deg, raw[1:, :3] - raw[0, :3], atol=1e-4)
        steps_mm = np.diff(raw[:, 3:], axis=0)
        gained_mm = acc.values.cumsum(axis=0) * step_s**2
        np.testing.assert_allclose(gained_mm, steps_mm[1:] - steps_mm[0], atol=1e-4)
