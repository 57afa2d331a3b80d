import numpy as np
import pandas as pd
import pytest

import wearlab
from wearlab.errors import InputError
from wearlab.simulate import screening
from wearlab.simulate.screening import has_diagnosis, write_cohort


def ids(first, last):
    return [f"S{number:02d}" for number in range(first, last + 1)]


def export(folder, subjects, seed=0, effect=1.0):
    write_cohort(folder, subjects, seed, effect)
    return (folder / subjects[-1] / "head.txt").read_bytes()


def test_14_of_every_48_have_a_diagnosis():
    assert sum(map(has_diagnosis, ids(1, 48))) == sum(map(has_diagnosis, ids(97, 144))) == 14


def test_the_sheets_lead_to_exports_of_a_head_in_motion(tmp_path):
    write_cohort(tmp_path, ids(1, 4), 0, 1.0)
    assert pd.read_csv(tmp_path / "subjects.csv").diagnosis.tolist() == ["no", "no", "no", "yes"]
    for file in pd.read_csv(tmp_path / "recordings.csv").file:
        acc, gyro = wearlab.read(tmp_path / file)
        assert (acc.kind, gyro.kind, acc.start) == ("acc", "gyro", None)
        assert 155 <= acc.time[-1] <= 180
        assert acc.rate == pytest.approx(300, rel=0.03)
        assert 0.02 < np.diff(acc.time).std() * acc.rate < 0.2
        assert np.linalg.norm(acc.values.mean(axis=0)) == pytest.approx(9.81, rel=0.06)
        assert 0.2 < np.linalg.norm(gyro.values, axis=1).mean() < 3


def test_a_file_depends_on_its_seed_but_not_on_the_other_subjects(tmp_path):
    alone = export(tmp_path, ["S04"])
    assert alone == export(tmp_path, ["S09", "S04"])
    assert alone != export(tmp_path, ["S04"], seed=1)


def test_without_an_effect_the_diagnosis_leaves_no_trace_in_the_motion(tmp_path, monkeypatch):
    diagnosed = export(tmp_path, ["S04"], effect=0.0)
    monkeypatch.setattr(screening, "has_diagnosis", lambda subject: False)
    assert diagnosed == export(tmp_path, ["S04"], effect=0.0) == export(tmp_path, ["S04"])


def test_the_effect_grows_as_the_task_goes_on(tmp_path):
    def turning(effect):
        subjects = list(filter(has_diagnosis, ids(1, 24)))
        write_cohort(tmp_path, subjects, 0, effect)
        rows = [pd.read_csv(tmp_path / s / "head.txt", skiprows=1).to_numpy() for s in subjects]
        speed = np.array([np.linalg.norm(table[:45000, 4:], axis=1) for table in rows])
        return np.array([speed[:, :4500].mean(), speed[:, 36000:].mean()])

    early, late = turning(3.0) / turning(0.0)
    assert late < 0.7 < 0.85 < early


@pytest.mark.parametrize(("diagnosed", "mean"), [(True, 60), (False, 47)])
def test_questionnaire_scores_follow_the_diagnosis(diagnosed, mean):
    rng = np.random.default_rng(0)
    people = pd.DataFrame(screening._describe(rng, diagnosed) for _ in range(500))
    assert people.internalizing.mean() == pytest.approx(mean, abs=1.5)
    assert people.anxiety.min() == 50


@pytest.mark.parametrize(("subject", "effect"), [("child", 1), ("../S1", 1), ("S01", np.nan)])
def test_bad_input_is_refused_before_anything_is_written(tmp_path, subject, effect):
    with pytest.raises(InputError):
        write_cohort(tmp_path / "cohort", [subject], 0, effect)
    assert not any(tmp_path.iterdir())
