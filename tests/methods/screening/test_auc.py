import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom
from sklearn.metrics import roc_auc_score

import wearlab
from screening_cohorts import METRICS, cohort, coverage
from wearlab.methods.screening.auc import compare, roc_curve
from wearlab.methods.screening.intervals import metrics_with_intervals
from wearlab.methods.screening.procedure import CLASSIFIERS, Procedure
from wearlab.methods.screening.validation import cross_validate
from wearlab.stats.subjects import wilson


def fixed(y, scores, cutoff=0.5, groups=None):
    pairs = compare(scores, np.outer(y, ~y))
    groups = np.arange(len(y)) if groups is None else groups
    return metrics_with_intervals(y, scores > cutoff, pairs, groups, learned=False)


@pytest.mark.parametrize("design", [{}, {"folds": 5}, {"groups": np.arange(55) % 11}])
@pytest.mark.parametrize("classifier", CLASSIFIERS)
def test_a_binary_feature_has_its_balanced_accuracy_as_auc(classifier, design, monkeypatch):
    monkeypatch.setattr("wearlab.methods.screening.classifiers.FOREST_TREES", 20)
    y = np.arange(55) < 23
    x = np.r_[np.arange(23) < 16, np.arange(32) < 8]
    result = wearlab.screen(x, y, classifier=classifier, permutations=0, **design)
    assert result.auc == pytest.approx((16 / 23 + 24 / 32) / 2)


def test_sex_on_depresjon(public):
    people = pd.read_csv(public("depresjon") / "scores.csv", index_col="number")
    result = wearlab.screen(people.gender, people.index.str.startswith("cond"), permutations=0)
    assert result.auc == pytest.approx(result.balanced_accuracy)
    assert result.auc == pytest.approx(0.595, abs=5e-4)


@pytest.mark.parametrize("design", [{}, {"visits": 2}, {"sites": 5}])
def test_each_pair_is_compared_once_and_the_curve_has_that_area(design):
    x, y, groups = cohort(0, effect=1, **design)
    _, pairs = cross_validate(x, y, Procedure(), groups)
    assert (pairs.pairs == np.where(y, (~y).sum(), y.sum())).all()
    false, true = roc_curve(y, pairs)
    assert np.trapezoid(true, false) == pytest.approx(pairs.auc)
    assert (false[0], true[0], false[-1], true[-1]) == pytest.approx((0, 0, 1, 1))


def test_a_fixed_score_has_the_usual_auc_and_wilson_intervals():
    x, y, _ = cohort(0, effect=1)
    metrics = fixed(y, scores := x[:, 0].round())
    assert metrics["auc"] == pytest.approx(roc_auc_score(y, scores))
    ends = metrics["sensitivity_low"], metrics["sensitivity_high"]
    assert ends == pytest.approx(wilson(int((scores[y] > 0.5).sum()), 14))


@pytest.mark.parametrize(("subjects", "cases", "visits"), [(48, 14, 1), (24, 11, 1), (40, 20, 3)])
def test_a_fixed_rules_intervals_cover(subjects, cases, visits):
    tables = (cohort(seed, subjects, cases, 1, 1.0, visits) for seed in range(500))
    rows = pd.DataFrame(fixed(y, x[:, 0], groups=groups) for x, y, groups in tables)
    for name in METRICS:
        covered = rows[f"{name}_low"].le(rows[name].mean()) & rows[f"{name}_high"].ge(
            rows[name].mean()
        )
        assert 0.92 <= covered.mean() <= 0.985, name


def test_on_noise_the_auc_centres_on_chance_and_intervals_cover():
    found = coverage(Procedure(), 100, subjects=24, cases=8, features=6)
    assert found.mean_auc == pytest.approx(0.5, abs=0.03)
    assert (found[METRICS] >= 0.92).all()


@pytest.mark.parametrize("cohorts", [20, 50])
def test_calibration_rates_are_covered(cohorts):
    counts, rates = np.arange(cohorts + 1), np.linspace(0.05, 0.95, 19)[:, None]
    low, high = np.transpose([wilson(count, cohorts) for count in counts])
    covered = (binom.pmf(counts, cohorts, rates) * ((low <= rates) & (rates <= high))).sum(axis=1)
    assert covered.min() >= 0.92
    assert 0.93 <= covered.mean() <= 0.98
