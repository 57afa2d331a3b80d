import numpy as np
import pytest
from sklearn.feature_selection import f_classif
from sklearn.impute import SimpleImputer
from sklearn.metrics import davies_bouldin_score, roc_curve
from sklearn.model_selection import LeaveOneOut, cross_val_predict
from sklearn.tree import DecisionTreeClassifier

from methods.screening.sklearn_peer import pipeline
from wearlab.methods.screening import validation
from wearlab.methods.screening.procedure import CLASSIFIERS, SELECTORS, Procedure
from wearlab.methods.screening.selection import anova_f, davies_bouldin
from wearlab.methods.screening.trees import case_shares
from wearlab.methods.screening.validation import Validator, scale, youden_thresholds


def cross_validate(x, y, procedure):
    return Validator(x, procedure)(y)


def cohort(seed, effect=0.0, subjects=48, features=74, missing=0.0):
    rng = np.random.default_rng(seed)
    x, y = rng.normal(size=(subjects, features)), rng.permutation(subjects) < 0.29 * subjects
    x[y, :3] += effect
    x[rng.random(x.shape) < missing] = np.nan
    return x, y


@pytest.mark.parametrize("selector", SELECTORS)
@pytest.mark.parametrize("classifier", CLASSIFIERS)
def test_the_held_out_subject_does_not_move_its_fold(classifier, selector):
    x, y = cohort(0, effect=1, subjects=220, features=12, missing=0.1)
    x[:, 11] = 3.0  # will vary in the held-out subject alone
    held, probes = 19, slice(20, None)  # held out with it, their scores map the fold's model
    groups = np.minimum(np.arange(220), held)
    other_x, other_y = x.copy(), y.copy()
    other_x[held], other_y[held] = np.linspace(-1e4, 1e4, 12), not y[held]
    procedure = Procedure(classifier, selector, 4)
    validate = Validator(x, procedure, groups)
    before, after = validate(y), Validator(other_x, procedure, groups)(other_y)

    scaled = [scale(table, np.array([[held]])).z[0, :-1] for table in (x, other_x)]
    np.testing.assert_array_equal(*scaled)
    np.testing.assert_array_equal(before.selected[held], after.selected[held])
    np.testing.assert_array_equal(before.scores[probes], after.scores[probes])
    assert np.ptp(before.scores[probes]) > 0
    assert before.thresholds[held] == after.thresholds[held]
    assert (validate(y ^ (groups < 2)).scores[probes] != before.scores[probes]).any()
    assert validate(other_y).scores[held] == before.scores[held]


@pytest.mark.parametrize(("seed", "effect", "missing"), [(0, 0, 0), (1, 1, 0), (2, 0, 0.1)])
def test_predictions_are_those_of_a_scikit_learn_pipeline(seed, effect, missing):
    x, y = cohort(seed, effect, missing=missing)
    peer = pipeline(13, seed, SimpleImputer(strategy="median"))
    ours = cross_validate(x, y, Procedure(n_features=13, seed=seed))
    np.testing.assert_array_equal(ours.predicted, cross_val_predict(peer, x, y, cv=LeaveOneOut()))


@pytest.mark.parametrize(("tried", "fewest"), [(9, 10), (3, 2), (1, 2)])
@pytest.mark.parametrize("levels", [2, 5, 10**6])
def test_trees_are_those_of_scikit_learn(tried, fewest, levels):
    rng = np.random.default_rng(levels)
    x, y = rng.integers(levels, size=(90, 9)) / levels, rng.random(60) < 0.4
    x[:, 4], x[:, 5] = 1.0, x[:, 6]
    weights, seeds = rng.poisson(size=(20, 60)).astype(float), list(range(20))
    ours = case_shares(x.T[None], y[None], weights, seeds, tried, fewest)[0]
    for seed in seeds:
        peer = DecisionTreeClassifier(
            max_features=tried, min_samples_split=fewest, random_state=seed
        ).fit(x[:60], y, weights[seed])
        np.testing.assert_allclose(ours[seed], peer.predict_proba(x)[:, 1], rtol=1e-15)


def test_a_table_too_large_to_keep_gives_the_same_folds(monkeypatch):
    x, y = cohort(4, missing=0.05)
    kept = cross_validate(x, y, Procedure())
    monkeypatch.setattr(validation, "_KEPT_VALUES", 0)
    monkeypatch.setattr(validation, "_BLOCK_VALUES", 1)
    np.testing.assert_array_equal(kept.scores, cross_validate(x, y, Procedure()).scores)


def test_rankings_match_scikit_learn():
    x, y = cohort(5, effect=1, features=10)
    expected = [davies_bouldin_score(column[:, None], y) for column in x.T]
    np.testing.assert_allclose(davies_bouldin(x[None], y[None])[0], expected, rtol=1e-6)
    np.testing.assert_allclose(anova_f(x[None], y[None])[0], f_classif(x, y)[0])


def test_thresholds_reach_the_best_point_of_the_roc():
    rng = np.random.default_rng(6)
    scores, y = rng.integers(6, size=(50, 30)) / 5, rng.random((50, 30)) < 0.4
    for row, truth, cut in zip(scores, y, youden_thresholds(scores, y), strict=True):
        false, true, _ = roc_curve(truth, row)
        called = row > cut
        assert called[truth].mean() - called[~truth].mean() == pytest.approx(max(true - false))


@pytest.mark.parametrize("classifier", CLASSIFIERS)
def test_a_strong_effect_is_found_in_the_planted_features(classifier):
    x, y = cohort(7, effect=3)
    folds = cross_validate(x, y, Procedure(classifier, n_features=3))
    assert folds.selected[:, :3].all()
    assert (folds.predicted == y).mean() > 0.85


@pytest.mark.parametrize("selector", SELECTORS)
def test_constant_and_empty_features_are_never_chosen(selector):
    x, y = cohort(8, features=5)
    x[:, 0], x[:, 1], x[1:, 2] = 0.1, np.nan, 0.0
    selected = cross_validate(x, y, Procedure(selector=selector)).selected
    assert not selected[:, :2].any()
    assert selected[:, 2].tolist() == [False] + [True] * 47
