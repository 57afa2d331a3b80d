"""From a strap's readings to measures, and from those to held-out predictions."""

import numpy as np
import pandas as pd
import pytest

from checkout import snakemake
from wearlab.errors import InputError
from wearlab.plan.plan import Plan

CONFIG = """
datasets:
  mine: {recordings: recordings.csv, trials: trials.csv, subjects: subjects.csv}
studies:
  body: {kind: physiology, dataset: mine}
  screen:
    kind: screening
    dataset: mine
    phases: {both: {study: body, trials: [rest, task]}}
    models: {heart: {phases: [both], keep: 1}}
    classifiers: [tree]
"""


@pytest.fixture
def study(tmp_path):
    """Cases differ only in the task, which everybody does twice."""
    for number in range(12):
        bpm = np.repeat([70, 80 + 30 * (number % 2)] * 2, 60) + number % 5
        pd.DataFrame({"hr": bpm}).to_csv(tmp_path / f"S{number:02}.csv", index=False)
    trials = [f"{{subject}},{a},{60 * n},{60 * n + 60}" for n, a in enumerate(["rest", "task"] * 2)]
    sheets = {
        "recordings": ["subject,file,kind,columns,rate_hz"]
        + [f"S{n:02},S{n:02}.csv,hr,hr,1" for n in range(12)],
        "trials": ["subject,activity,start,end", *trials],
        "subjects": ["subject,diagnosis", *(f"S{n:02},{n % 2}" for n in range(12))],
    }
    for name, lines in sheets.items():
        (tmp_path / f"{name}.csv").write_text("\n".join(lines) + "\n")
    (tmp_path / "config.yaml").write_text(CONFIG)
    return tmp_path


def test_measures_are_features_with_one_row_for_each_subject(study):
    target = "results/screen/data/predictions.parquet"
    snakemake(study, "results/screen/data/concluded.json", "--config", "only=screen")
    features = pd.read_parquet(study / "results/screen/data/features.parquet")
    table = features.pivot(index="subject", columns="feature", values="value")
    assert table.shape == (12, 2)
    assert list(table.loc["S01"]) == pytest.approx([71, 111])
    predictions = pd.read_parquet(study / target)
    assert list(predictions.predicted) == list(predictions.label) == [False, True] * 6


def test_measures_must_come_from_a_physiology_study(study, monkeypatch):
    monkeypatch.chdir(study)
    (study / "config.yaml").write_text(CONFIG.replace("study: body", "study: screen"))
    with pytest.raises(InputError, match="takes measures from 'screen'"):
        Plan({})
