"""Activity level and the vital signs of one recording, from signals to their tables."""

import numpy as np
import pandas as pd
import pytest

from companion_study import run_study
from wearlab.cohort import Exclusion, Signal, Trial
from wearlab.datasets import motionsense
from wearlab.errors import InputError
from wearlab.kinds.activity import study as activity
from wearlab.kinds.vitals import study as vitals
from wearlab.sheets.load import loader
from wearlab.simulate.armband import write_cohort
from wearlab.stream import sampled

LEVELS = {"sitting": 1, "walking": 2, "upstairs": 3, "downstairs": 3, "jogging": 4}
ACTIVITY = {"window_s": 5, "seed": 0, "levels": LEVELS}
VITALS = {"subject": None, "session": None, "temperature_bias_c": 0, "baseline_s": 60, "limits": {}}


def run(study, load, subjects, folder, settings):
    tables = run_study(study, load, subjects, folder, settings)
    return {table.name: rows for table, rows in tables.items()}


def test_the_svm_beats_the_majority_class_on_real_people(public, tmp_path):
    folder, people = public("motionsense"), list(motionsense.subjects())
    tables = run(activity, lambda s: motionsense.load(folder, s), people, tmp_path, ACTIVITY)
    scores = tables["activity_scores"].set_index(["protocol", "method"]).loc[activity.HELD_OUT]
    assert scores.accuracy["svm"] > scores.accuracy["majority class"] + 0.2
    cells = tables["activity_confusion"].query("protocol == @activity.HELD_OUT")
    assert cells.windows.sum() == len(tables["activity_windows"])


def test_a_held_out_subject_teaches_the_svm_nothing(tmp_path):
    def load(subject):  # the two give the same movements opposite names
        sizes = np.repeat([0.1, 5] if subject == "a" else [5, 0.1], 1000)[:, None]
        acc = 5 + sizes * np.random.default_rng(0).normal(size=(2000, 3))
        yield Signal("1", "band", "arm", sampled("acc", 20, acc))
        yield Trial("1", "1", "Sitting", 0, 50)
        yield Trial("1", "2", "jogging", 50, 100)
        yield Trial("1", "3", "rowing", 0, 50)
        yield Trial("1", "4", "walking", 0, 3)
        yield Signal("2", "band", "arm", sampled("acc", 20, np.ones((200, 3))))
        yield Trial("2", "1", "walking", 0, 10)

    tables = run(activity, load, ["a", "b"], tmp_path, ACTIVITY)
    scores = tables["activity_scores"].set_index(["protocol", "method"])
    assert scores.accuracy[activity.HELD_OUT, "svm"] == 0
    assert scores.windows[activity.SPLIT, "svm"] == 12
    assert scores.coverage.tolist() == pytest.approx([40 / 44] * 4)
    reasons = {"`levels` does not list 'rowing'", "shorter than 5 s", "flat signal"}
    assert all(sum(part in told for part in reasons) == 1 for told in tables["exclusions"].reason)
    assert tables["exclusions"].reason.nunique() == len(reasons)


def test_the_simulated_armband_is_recovered_from_its_raw_tables(tmp_path):
    write_cohort(tmp_path / "raw", ["S01", "S02"], 0)
    write_cohort(tmp_path / "alone", ["S02"], 0)
    assert len({(tmp_path / f / "S02/ppg.csv").read_bytes() for f in ("raw", "alone")}) == 1
    load = loader({}, [str(tmp_path / "raw")])
    settings = VITALS | {"subject": "S02", "temperature_bias_c": 4}
    tables = run(vitals, load, ["S01", "S02"], tmp_path, settings)
    assert tables["vitals_outside"].coverage.tolist() == [1] * 5
    truth = pd.read_csv(tmp_path / "raw/S02/truth.csv").iloc[:170].mean()
    seated = tables["vitals_trends"].query("end_s <= 170").groupby("vital").value.mean()
    assert seated.heart_rate == pytest.approx(truth.bpm, abs=1)
    assert seated.spo2 == pytest.approx(truth.spo2_pct, abs=0.5)
    assert seated.temperature == pytest.approx(truth.skin_c + 4, abs=0.05)
    assert seated.movement == pytest.approx(0.098 * 3**0.5, rel=0.05)
    assert seated.skin_conductance == pytest.approx(1, abs=0.02)


def faulty(subject):
    yield Signal("1", "band", "arm", sampled("hr", 1, np.repeat([40, 70, 70, 160, 200], 20)))
    yield Signal("1", "band", "arm", sampled("acc", 10, np.zeros((1000, 3))))
    yield Signal("1", "band", "arm", sampled("temperature", 1, np.linspace(-41, -40, 100)))
    yield Signal("1", "band", "arm", sampled("eda", 1, np.linspace(1, 2, 40)))
    yield Trial("1", "last", "run", 80, 100)
    yield Exclusion("loose strap", trial="last", stage="sheet")


def test_shares_outside_the_limits_and_reasons_for_dead_sensors(tmp_path):
    settings = VITALS | {"limits": {"heart_rate": [50, 140], "movement": [None, 5]}}
    signs = run(vitals, faulty, ["b", "a"], tmp_path, settings)["vitals_outside"].set_index("vital")
    assert set(signs.subject) == {"a"}
    shares = signs.loc["heart_rate", ["coverage", "below_share", "above_share", "outside_share"]]
    assert shares.tolist() == [0.8, 0.25, 0.25, 0.5]
    dead = signs.drop("heart_rate")
    assert dead[["median", "outside_share"]].isna().all(axis=None)
    assert dead.reason.to_dict() == {
        "temperature": "not a reading of a worn sensor",
        "movement": "flat signal",
        "skin_conductance": "no longer than its baseline",
    }


@pytest.mark.parametrize(
    ("change", "told"),
    [({"subject": "c"}, "subject 'c'"), ({"limits": {"spo2": [100, 94]}}, "lower limit first")],
)
def test_a_wrong_setting_is_named(change, told, tmp_path):
    with pytest.raises(InputError, match=told):
        run(vitals, faulty, ["a"], tmp_path, VITALS | change)
