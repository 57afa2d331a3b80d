"""The mixed model against the classical tests that it must equal in a balanced design."""

import numpy as np
import pytest
from scipy import stats
from statsmodels.formula.api import mixedlm
from statsmodels.stats.anova import AnovaRM

from mixed_cohorts import cohort, fitted, p_values
from wearlab.designs.periods.tables import MARGINAL_MEANS, MODEL, MODEL_TESTS


@pytest.mark.parametrize("design", [{}, {"repeats": 3, "response_sd": 5.0}])
def test_phases_are_tested_as_a_repeated_measures_anova_does(design):
    rows, _ = cohort(np.random.default_rng(0), 8, **design)
    [ours] = fitted(rows, None)[MODEL_TESTS].itertuples()
    anova = AnovaRM(rows, "hr_bpm", "subject", ["activity"], aggregate_func="mean").fit()
    found = ours.f, ours.df_term, ours.df, ours.p_value
    assert found == pytest.approx(list(anova.anova_table.iloc[0]), rel=1e-5)


def test_groups_and_their_interaction_are_students_t_on_means_and_on_changes():
    rows, groups = cohort(np.random.default_rng(1), 10)
    rows = rows[rows.activity != "recovery"]
    wide = rows.pivot(index="subject", columns="activity", values="hr_bpm")
    tables = fitted(rows, groups)
    model = tables[MODEL].set_index("term")
    by_term = {
        "group: b less a": wide.mean(axis=1),
        "task less rest × b less a": wide.task - wide.rest,
    }
    for term, values in by_term.items():
        test = stats.ttest_ind(values[groups == "b"], values[groups == "a"])
        found = model.loc[term, ["estimate_low", "estimate_high", "df", "p_value"]]
        assert list(found) == pytest.approx([*test.confidence_interval(), 8, test.pvalue], rel=1e-5)
    means = tables[MARGINAL_MEANS].pivot(index="group", columns="phase", values="mean")
    np.testing.assert_allclose(means, wide.groupby(groups).mean())


def test_covariates_agree_with_a_formula_where_trials_are_missing():
    rng = np.random.default_rng(2)
    rows, _ = cohort(rng, 12, missing=0.15)
    rows["rating"] = rng.integers(0, 9, len(rows))
    rows["hr_bpm"] += 2 * rows.rating
    cells = {"rating": rows.rating.astype(str)}
    ours = fitted(rows, None, ["rating", "movement"], cells)[MODEL].set_index("term").estimate
    formula = "hr_bpm ~ activity + rating + np.log1p(movement_mg)"
    theirs = mixedlm(formula, known := rows.dropna(), groups=known.subject).fit().params
    assert ours["rating"] == pytest.approx(theirs["rating"], abs=1e-3) == pytest.approx(2, abs=0.7)
    assert ours["log movement"] == pytest.approx(theirs["np.log1p(movement_mg)"], abs=1e-3)


def test_a_fit_that_fails_says_why():
    rows, groups = cohort(np.random.default_rng(3), 8)
    lacking = rows[(rows.activity != "task") | (rows.subject.map(groups) == "a")]
    cases = {
        "cannot be told apart": lacking,
        "only one value": rows[rows.activity == "rest"],
        "do not vary": rows.assign(hr_bpm=60.0),
        "5 subjects": rows[:12],
    }
    for told, own in cases.items():
        [row] = fitted(own, groups)[MODEL].itertuples()
        assert told in row.note and np.isnan(row.estimate)


def test_few_false_alarms_among_eight_subjects():
    found = p_values(60, 8, missing=0.1).stack().dropna()
    assert len(found) > 200 and (found <= 0.05).mean() < 0.09
