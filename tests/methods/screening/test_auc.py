import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, binomtest, norm
from sklearn.metrics import roc_auc_score
from statsmodels.stats.proportion import confint_proportions_2indep

import wearlab
from screening_cohorts import METRICS, cohort, coverage
from wearlab.designs.classification.evaluate import roc
from wearlab.methods.screening.intervals import metrics_with_intervals
from wearlab.methods.screening.procedure import CLASSIFIERS, Procedure
from wearlab.methods.screening.splits import held_out_pairs
from wearlab.methods.screening.validation import Validator
from wearlab.stats.subjects import wilson


def fixed(y, scores, cutoff=0.5, groups=None):
    groups = np.arange(len(y)) if groups is None else groups
    return metrics_with_intervals(y, scores > cutoff, scores, groups)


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
def test_every_two_subjects_are_compared_once(design):
    _, y, groups = cohort(0, **design)
    compared = np.zeros((len(y), len(y)), int)
    for held, wanted in held_out_pairs(y, groups):
        compared[np.ix_(held, held)] += wanted
    assert (compared[~np.eye(len(y), dtype=bool)] == 1).all()


def curve(x, y):
    ranking = Validator(x, Procedure()).tournament(y)
    predictions = {"model": "m", "classifier": "tree", "label": y, "tournament_score": ranking}
    drawn = roc(pd.DataFrame(predictions))
    return drawn.false_positive_rate, drawn.true_positive_rate


def test_the_curve_has_the_area_that_is_reported():
    x, y, _ = cohort(0, effect=1)
    false, true = curve(x, y)
    assert np.trapezoid(true, false) == pytest.approx(wearlab.screen(x, y, permutations=0).auc)


def test_on_noise_the_curve_follows_the_diagonal():
    rates = np.linspace(0.1, 0.9, 9)
    cohorts = (cohort(seed, subjects=36, cases=14, features=10) for seed in range(150))
    heights = [np.interp(rates, *curve(x, y)) for x, y, _ in cohorts]
    assert np.mean(heights, axis=0) == pytest.approx(rates, abs=0.06)


def test_scores_and_intervals_match_other_libraries():
    x, y, _ = cohort(0, effect=1)
    metrics = fixed(y, scores := x[:, 0].round())
    assert metrics["auc"] == pytest.approx(roc_auc_score(y, scores))
    found, false_alarms = (int((scores[among] > 0.5).sum()) for among in (y, ~y))
    ends = metrics["sensitivity_low"], metrics["sensitivity_high"]
    assert ends == pytest.approx(binomtest(found, 14).proportion_ci(method="wilson"))
    # Balanced accuracy is half of one plus the difference between the two rates.
    difference = confint_proportions_2indep(found, 14, false_alarms, 34, method="newcomb")
    ends = metrics["balanced_accuracy_low"], metrics["balanced_accuracy_high"]
    assert ends == pytest.approx((1 + np.array(difference)) / 2)


def test_the_ends_of_the_aucs_interval_solve_newcombes_equation():
    x, y, _ = cohort(0, effect=1)
    metrics, others = fixed(y, x[:, 0]), (14 + 34) / 2 - 1
    for end in (metrics["auc_low"], metrics["auc_high"]):
        # Hanley and McNeil's variance, with both classes at their mean size.
        q1, q2 = end / (2 - end), 2 * end**2 / (1 + end)
        variance = (end * (1 - end) + others * (q1 + q2 - 2 * end**2)) / (14 * 34)
        assert abs(end - metrics["auc"]) == pytest.approx(norm.ppf(0.975) * np.sqrt(variance))


@pytest.mark.parametrize(("subjects", "cases", "visits"), [(48, 14, 1), (24, 11, 1), (40, 20, 3)])
def test_a_fixed_rules_intervals_cover(subjects, cases, visits):
    tables = (cohort(seed, subjects, cases, 1, 1.0, visits) for seed in range(500))
    rows = pd.DataFrame(fixed(y, x[:, 0], groups=groups) for x, y, groups in tables)
    for name in METRICS:
        covered = rows[f"{name}_low"].le(rows[name].mean()) & rows[f"{name}_high"].ge(
            rows[name].mean()
        )
        assert 0.92 <= covered.mean() <= 0.985, name


def test_on_noise_the_auc_centres_on_chance_and_intervals_cover_as_the_manual_says():
    found = coverage(Procedure(), 400, subjects=24, cases=8, features=6)
    assert found.mean_auc == pytest.approx(0.5, abs=0.03)
    assert (found[METRICS] >= 0.72).all()


@pytest.mark.parametrize("cohorts", [20, 50])
def test_calibration_rates_are_covered(cohorts):
    counts, rates = np.arange(cohorts + 1), np.linspace(0.05, 0.95, 19)[:, None]
    low, high = np.transpose([wilson(count, cohorts) for count in counts])
    covered = (binom.pmf(counts, cohorts, rates) * ((low <= rates) & (rates <= high))).sum(axis=1)
    assert covered.min() >= 0.92
    assert 0.93 <= covered.mean() <= 0.98
