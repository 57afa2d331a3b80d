"""The stages from a dataset to scores, on the learning estimator of the docs."""

import re

import numpy as np
import pytest

from checkout import ROOT
from wearlab.cohort import Signal, Trial
from wearlab.kinds.heart_rate.estimate import Method, estimate
from wearlab.kinds.heart_rate.fit import assign_folds, fit, held_out_models
from wearlab.kinds.heart_rate.segment import segment
from wearlab.kinds.heart_rate.shards import Shard
from wearlab.kinds.heart_rate.tables import REFERENCES, SEGMENTS
from wearlab.store.ingest import ingest
from wearlab.store.signals import Store
from wearlab.store.tables import EXCLUSIONS, TRIALS
from wearlab.stream import sampled

LABELS = {"007": 60.0, "NA": 70.0, "c": 100.0}


def load(subject):
    pulse = np.sin(2 * np.pi * 1.2 * np.arange(1500) / 50)
    yield Signal("1", "band", "wrist", sampled("ppg", 50, pulse))
    yield Signal("1", "strap", "chest", sampled("hr", 1, np.full(30, LABELS[subject])), "reference")
    yield Trial("1", "long", "rest", 0, 30)
    yield Trial("1", "short", "rest", 0, 5)


def test_no_model_sees_the_subject_it_is_scored_on(tmp_path):
    page = (ROOT / "docs/add-an-estimator.md").read_text()
    code = re.findall("```python\n(.+?)```", page, re.S)[1]
    (tmp_path / "usual.py").write_text(f"import numpy as np\n{code}")
    names = ["streams", "signals", "trials", "subjects", "exclusions", "segments", "references"]
    paths = {name: str(tmp_path / f"{name}.parquet") for name in [*names, "stated_clocks"]}
    ingest(load, list(LABELS), paths)
    files = [paths["streams"], paths["signals"]]
    segments, references, left_out = segment(
        Store(*files), TRIALS.read(paths["trials"]), EXCLUSIONS.frame(), 8, 2
    )
    SEGMENTS.write(segments, paths["segments"])
    REFERENCES.write(references, paths["references"])
    assert set(left_out.trial) == {"short"}

    settings = {"parameters": {}, "bpm_range": None, "window_s": 8, "step_s": 2}
    method = Method.of("usual", str(tmp_path), name="usual", **settings)
    folds = assign_folds(segments, 5, 0)
    models = fit(method, [Shard(files, paths["segments"], paths["references"])], folds)
    estimates = estimate(method, Store(*files), segments, held_out_models(folds, models))
    means = estimates.groupby("subject").value.mean().to_dict()
    assert means == pytest.approx({"007": 85, "NA": 80, "c": 65})
