import numpy as np
import pandas as pd
import pytest

from screening_cohorts import CONFIG, cohort, control, sheet, study_scores
from wearlab.kinds.screening.describe import _spearman, correlations, describe_features

SETTINGS = CONFIG["studies"]["thesis-screening"] | {
    "models": {"all": {"phases": ["p"], "keep": 3}},
    "classifiers": ["tree"],
    "permutations": 5,
}


def scores(x, y, families, **settings):
    ids = [f"s{n:02d}" for n in range(len(y))]
    features = pd.DataFrame(x).assign(subject=ids).melt("subject", var_name="feature")
    features = features.assign(phase="p", feature=features.feature.astype(str))
    subjects = sheet(diagnosis=pd.Series(y, ids), family=pd.Series(families, ids))
    return study_scores(features, subjects, SETTINGS | settings).iloc[0]


def test_the_shipped_positive_control_is_detected_and_the_negative_is_not():
    positive, negative = (control(f"thesis-screening{end}", 20) for end in ("", "-null"))
    assert positive.verdict[SETTINGS["featured_model"]] == "beats chance"
    assert set(negative.verdict) == {"no evidence"}
    assert set(positive.note) == set(negative.note) == {""}


def test_the_verdict_is_the_tests_and_leaves_the_intervals_alone():
    row = scores(*cohort(0, effect=6))
    assert row.balanced_accuracy > 0.9
    assert row.verdict == "no evidence" and min(row.balanced_accuracy_low, row.auc_low) > 0.7
    assert "too few permutations" in row.note


def test_a_recording_under_two_subjects_is_noted_unless_they_are_one_group():
    x, y, groups = cohort(0, 24, 10)
    x[7, :6], groups[7] = x[2, :6], 2
    assert "several subjects: s02 = s07" in scores(x, y, groups).note
    assert "leak" not in scores(x, y, groups, groups="family", folds=4).note


@pytest.mark.parametrize("design", [{"subjects": 24}, {"subjects": 24, "visits": 3}, {"sites": 4}])
def test_rank_tests_keep_their_level_on_noise(design):
    x, y, groups = cohort(0, features=400, **design)
    table, people = (
        pd.DataFrame(x).rename(columns=str, index=str),
        pd.DataFrame({"label": y, "group": groups}),
    )
    selections = pd.DataFrame({"model": "m", "feature": table.columns, "selected_share": 1.0})
    tests, _ = describe_features("m", table, people, selections, 400, 0)
    score = pd.Series(np.exp(cohort(1, **design)[0][:, 0] + y).round())
    for found in (tests, correlations(tests, table, people, {"q": score}, 0)):
        assert 0.025 <= (found.p_value < 0.05).mean() <= 0.075


def test_a_correlation_in_few_subjects_gets_its_exact_p():
    assert _spearman(np.arange(5.0), np.array([1.0, 0, 2, 3, 4])) == pytest.approx((5, 0.9, 1 / 12))
