"""A small simulated cohort with a strong effect, from raw exports to the thesis's outputs."""

import pandas as pd
import pytest

from checkout import snakemake

CONFIG = """
datasets:
  small: {simulate: screening, size: 24, effect: 4.0}
shard_size: 24
studies:
  s:
    kind: screening
    dataset: small
    signals: {acc: {kind: acc}}
    rate_hz: 100
    phases:
      early: {feature_set: signal, span_s: [0, 30]}
      late: {feature_set: signal, span_s: [130, 150]}
    models:
      early: {phases: [early], keep: 3}
      late: {phases: [late], keep: 3}
    classifiers: [tree]
    permutations: 260
    strata: sex
    confounders: [sex, age]
    questionnaires: {anxiety: [55, 70]}
    thesis_numbers: true
"""


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("screening")
    (folder / "config.yaml").write_text(CONFIG)
    snakemake(folder)
    return folder / "results"


def test_the_planted_effect_is_found_and_the_correction_only_raises_p(results):
    table = pd.read_csv(results / "s/tables/table_3.csv", index_col="model")
    assert table.verdict["late"] == "beats chance"
    assert (table.permutations == 260).all()
    assert (table.p_corrected >= table.p_value).all()
    assert all((results / f"s/figures/figure_0{n}.pdf").exists() for n in (2, 3, 4, 5, 6))


def test_the_baselines_follow_from_the_subject_sheet(results):
    sheet = pd.read_csv(results / "raw/small/000/subjects.csv")
    cases = sheet.diagnosis == "yes"
    models = pd.read_csv(results / "s/tables/models.csv", index_col=["model", "classifier"])
    assert models.accuracy["majority class", "constant"] == pytest.approx((~cases).mean(), abs=1e-5)
    flagged = sheet.anxiety[cases] >= 55
    assert models.sensitivity["anxiety", "at least 55"] == pytest.approx(flagged.mean(), abs=1e-5)
    assert list(models[models.role == "confounder"].index) == [("sex", "tree"), ("age", "tree")]
