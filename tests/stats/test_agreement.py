import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats
from statsmodels.api import GLM, families

from wearlab.stats.agreement import limits_of_agreement
from wearlab.stats.subjects import POSITIVE, SHARE, holm, mean_interval, paired_t


def test_limits_match_a_mixed_model_on_balanced_data():
    rng = np.random.default_rng(0)
    values = 1 + rng.normal(0, 3, (12, 1)) + rng.normal(0, 2, (12, 20))
    table = pd.DataFrame({"d": values.ravel(), "subject": np.repeat(range(12), 20)})
    model = smf.mixedlm("d ~ 1", table, groups="subject").fit()
    reach = 1.96 * np.sqrt(model.scale + model.cov_re.iloc[0, 0])
    found = limits_of_agreement(np.full(12, 20), values.mean(axis=1), 20 * values.var(axis=1))
    assert found == pytest.approx(values.mean() + np.array([0, -reach, reach]), abs=0.01)


def test_holm_counts_only_the_tests_that_were_made():
    corrected = holm(np.array([0.04, np.nan, 0.01, 0.03]))
    np.testing.assert_allclose(corrected, [0.06, np.nan, 0.03, 0.06])
    assert np.isnan(holm(np.array([np.nan]))).all() and not holm(np.array([])).size


def test_the_interval_is_students_and_needs_five_subjects_who_differ():
    values = np.arange(7.0) ** 3
    theirs = stats.ttest_1samp(values, 0).confidence_interval()
    assert mean_interval(values, np.ones(7)) == pytest.approx(theirs)
    assert np.isnan(mean_interval(values[:4], np.ones(4))).all()
    assert np.isnan(mean_interval(np.full(7, 0.1), np.ones(7))).all()


def test_more_recordings_of_the_same_subjects_do_not_narrow_the_interval():
    values = np.random.default_rng(3).normal(size=8)
    once, often = (mean_interval(n * values, np.full(8, n)) for n in (1, 50))
    assert often == pytest.approx(once)


def test_unequal_counts_take_the_standard_error_of_tukeys_pseudovalues():
    rng = np.random.default_rng(0)
    subject = np.repeat(range(6), [1, 2, 2, 3, 5, 8])
    values = rng.normal(size=len(subject))
    pseudovalues = [6 * values.mean() - 5 * values[subject != out].mean() for out in range(6)]
    theirs = stats.t.interval(0.95, 5, values.mean(), stats.sem(pseudovalues))
    ours = mean_interval(np.bincount(subject, values), np.bincount(subject))
    assert ours == pytest.approx(theirs)


@pytest.mark.parametrize(
    ("bounds", "family"), [(POSITIVE, families.Poisson()), (SHARE, families.Binomial())]
)
def test_log_and_logit_intervals_are_those_of_a_quasi_likelihood_model(bounds, family):
    values = np.random.default_rng(0).beta(1, 4, 8)
    model = GLM(values, np.ones(8), family).fit(scale="X2", use_t=True, tol=1e-12)
    theirs = family.link.inverse(model.conf_int()[0])
    assert mean_interval(values, np.ones(8), bounds) == pytest.approx(theirs, rel=1e-5)


def test_differences_that_are_all_alike_get_no_test():
    assert np.isnan([paired_t(np.zeros(6)), paired_t(np.full(6, 0.1))]).all()
