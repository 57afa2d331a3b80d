"""Studies of several sites, and small cohorts drawn from them, on simulated tables."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom

from screening_cohorts import CONFIG, cohort, sheet
from wearlab.designs.classification.assemble import assemble
from wearlab.designs.classification.evaluate import baselines
from wearlab.designs.classification.models import permute_models, shuffler, validate_models
from wearlab.errors import InputError
from wearlab.kinds.screening import check_screening
from wearlab.kinds.screening.drawn import draw, drawn_cohorts, scatter, significant
from wearlab.methods.screening import validation
from wearlab.methods.screening.procedure import Procedure

SETTINGS = CONFIG["studies"]["impac-head-motion"] | {
    "models": {"all": {"phases": ["p"], "keep": 3}},
    "featured_model": "all",
    "classifiers": ["tree"],
    "permutations": 3,
}


def study(effect=0.0, subjects=400, sites=4):
    """Sites differ in their features and in their share of cases."""
    x, y, site = cohort(0, subjects, subjects // 2, 6, effect, sites=sites)
    ids = [f"s{n:03d}" for n in range(subjects)]
    features = pd.DataFrame(x).assign(subject=ids).melt("subject", var_name="feature")
    features = features.assign(phase="p", feature=features.feature.astype(str))
    columns = {"diagnosis": y, "site": site, "sex": x[:, 4] > 0, "age": 9 + x[:, 5]}
    listed = sheet(**{name: pd.Series(values, ids) for name, values in columns.items()})
    return features, assemble(features, listed, pd.DataFrame(), SETTINGS)[0], listed


def drawing(cohorts):
    return SETTINGS | {"drawn_cohorts": SETTINGS["drawn_cohorts"] | {"cohorts": cohorts}}


def test_where_only_sites_differ_the_exact_test_keeps_its_level_and_the_thesiss_does_not():
    cohorts = drawn_cohorts(*study()[:2], drawing(40))
    fired = significant(cohorts).set_index(["test", "labels"]).significant
    assert (fired["exact"] <= binom.ppf(0.99, 40, 0.05)).all()
    assert (fired["thesis"] >= 10).all()
    for _, own in cohorts.groupby("labels"):
        assert own.p_value.mean() == pytest.approx(0.5, abs=0.15)
    row = scatter(cohorts).query("labels == 'true' and measure == 'auc'").iloc[0]
    auc = cohorts.auc[cohorts.labels == "true"]
    assert (auc < row.centile_5).sum() == (auc > row.centile_95).sum() == 2


def test_a_large_effect_is_found_with_true_labels_only():
    cohorts = drawn_cohorts(*study(effect=8)[:2], drawing(5))
    fired = significant(cohorts).set_index(["test", "labels"]).significant
    assert fired["exact", "true"] == 5 and fired["exact", "shuffled"] <= 1


def test_no_site_is_split_and_labels_stay_in_their_site(monkeypatch):
    features, people, _ = study(subjects=120, sites=9)
    site_of = features.query("feature == '0'").merge(people).set_index("value").group
    scale, folds = validation.scale, []

    def watched(x, held_out):
        sites = site_of[x[:, 0]].to_numpy()
        folds.extend(set(sites[rows]) & set(np.delete(sites, rows)) for rows in held_out)
        return scale(x, held_out)

    monkeypatch.setattr(validation, "scale", watched)
    validate_models(features, people, SETTINGS)
    permute_models(features, people, SETTINGS, 0, 1)
    drawn_cohorts(features, people, drawing(1))
    assert len(folds) > 50 and not any(folds)

    drawn = draw(people, 48, 14, np.random.default_rng(0))
    assert (drawn.subject.nunique(), drawn.label.sum()) == (48, 14)
    moved = shuffler(drawn)(0, 0).astype(int) - drawn.label
    assert moved.any() and not moved.groupby(drawn.group).sum().any()


def test_site_alone_is_scored_on_subjects_since_a_held_out_site_is_unknown():
    _, people, listed = study()
    rows = baselines(people, listed, SETTINGS).query("role == 'confounder'").set_index("model")
    assert list(rows.index) == ["site", "sex", "age", "site + sex + age"]
    assert list(rows.note != "") == [True, False, False, True]
    by_majority = people.groupby("group").label.transform("mean") > 0.5
    assert rows.accuracy["site"] == pytest.approx((by_majority == people.label).mean(), abs=0.03)


@pytest.mark.parametrize("folds", [None, 3])
def test_many_labellings_at_once_are_predicted_as_each_alone(folds):
    x, y, sites = cohort(0, features=300, sites=9)
    validate = validation.Validator(x, Procedure(folds=folds), sites)
    labellings = np.random.default_rng(0).permuted(np.tile(y, (11, 1)), axis=1)
    alone = [validate(labels).predicted for labels in labellings]
    np.testing.assert_array_equal(validate.predictions(labellings), alone)


def test_cohorts_that_cannot_be_drawn_are_refused():
    with pytest.raises(InputError, match="asks for 14 cases and 34 others"):
        drawn_cohorts(*study(subjects=60)[:2], drawing(1))
    lopsided = {"drawn_cohorts": {"subjects": 48, "cases": 47}}
    with pytest.raises(InputError, match="has 47 cases in 48"):
        check_screening("s", CONFIG["studies"]["impac-head-motion"] | lopsided)
