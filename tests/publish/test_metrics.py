"""A metric is one declaration."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from checkout import copy_checkout
from wearlab.locations import PACKAGE, SCRIPTS
from wearlab.plan.code import _reach
from wearlab.stats.subjects import POSITIVE, mean_interval

ADDED = """ERRORS = [
    Metric("worst_bpm", "Worst error", "bpm", "the largest of a recording",
           lambda w: w.error.max(), interval=True, decimals=1),
"""
# From paired windows to the page, as the rules' scripts go. Subject n is off by n, then by 2n.
STUDY = """
import pandas as pd
from wearlab.kinds.heart_rate import outputs, score, summarise
from wearlab.publish import csv_latex, make
from wearlab.report.page import write_report

keys = dict.fromkeys("method device site session trial activity reason".split(), "a")
pairs = pd.DataFrame(
    keys | {"subject": str(n), "reference_bpm": 60.0 + k, "estimate_bpm": 60.0 + k + k * n}
    for n in range(1, 6) for k in (1, 2)
)
summarise.SET_SCORES.write(summarise.set_scores(score.score_recordings(pairs)), "set.parquet")
[spec] = [spec for spec in outputs({}) if spec.name == "scores"]
table = make.make(spec.build, spec.reads, {}, {"set_scores": "set.parquet"})
about = {"title": "Mine", "data": "real", "notice": ""}
csv_latex.write_table(table, spec, about, "scores.csv", "scores.tex")
make.write_typed(table, "scores", "mine/data/tables/scores.parquet")
study = about | {"name": "mine", "tables": {"scores": (spec.caption, spec.shown)}, "findings": ""}
study |= {"figures": {}, "methods": {}, "datasets": {}}
write_report({"studies": [study], "left_out": [], "claims": {}}, ".", "page.html", "claims.csv")
"""


def test_one_added_declaration_reaches_the_tables_and_the_report(tmp_path):
    library = copy_checkout(tmp_path / "checkout") / "workflow"
    metrics = library / "wearlab/metrics.py"
    metrics.write_text(metrics.read_text().replace("ERRORS = [\n", ADDED))
    environment = os.environ | {"PYTHONPATH": str(library)}
    subprocess.run([sys.executable, "-c", STUDY], cwd=tmp_path, env=environment, check=True)

    [row] = pd.read_csv(tmp_path / "scores.csv").itertuples()
    ends = mean_interval(np.arange(2.0, 11, 2), np.ones(5), POSITIVE)
    assert (row.worst_bpm, row.worst_low, row.worst_high) == pytest.approx((6, *ends), rel=1e-5)
    latex, page = (tmp_path / "scores.tex").read_text(), (tmp_path / "page.html").read_text()
    assert "Worst error (bpm)" in latex.replace(r"\\{}", " ") and "& 6.0 " in latex
    assert ">Worst error (bpm)</th>" in page and ">6.0</td>" in page
    assert all("Worst error: the largest of a recording." in text for text in (latex, page))


def test_a_new_metric_reruns_scoring_but_no_estimator():
    def reruns(code):
        return PACKAGE / "metrics.py" in _reach([code])

    stages = PACKAGE / "kinds/heart_rate"
    assert all(map(reruns, [stages / "conclude.py", SCRIPTS / "publish.py", SCRIPTS / "report.py"]))
    earlier = [SCRIPTS / f"{name}.py" for name in ("ingest", "measure", "estimate")]
    assert not any(map(reruns, [*earlier, stages / "measure.py"]))
