import numpy as np
import pandas as pd
import pytest

import wearlab
from wearlab.methods.screening.labels import parse_labels


@pytest.fixture
def study():
    names = [f"s{i}" for i in range(24)]
    x = pd.DataFrame(np.random.default_rng(0).normal(size=(24, 6)), names, list("abcdef"))
    y = pd.Series(np.arange(24) < 9, names)
    x.loc[y, "a"] += 5
    return x, y


def test_a_planted_effect_is_significant(study):
    result = wearlab.screen(*study, n_features=2, permutations=99)
    assert result.p_value == 0.01
    assert result.selected_share["a"] == 1
    assert result.accuracy == (result.predictions == study[1]).mean() > 0.9
    assert result.notes == ()


def test_subject_order_does_not_matter(study):
    x, y = study[0].drop(columns="a"), study[1]
    sex = pd.Series(["f", "m"] * 12, y.index)
    first = wearlab.screen(x, y, permutations=30, strata=sex)
    x, y, sex = (part.sample(frac=1, random_state=i) for i, part in enumerate((x, y, sex)))
    second = wearlab.screen(x, y, permutations=30, strata=sex)
    assert (first.p_value, first.thesis_p_value) == (second.p_value, second.thesis_p_value)
    pd.testing.assert_series_equal(first.predictions[x.index], second.predictions)


def test_a_confounder_is_not_significant_within_its_strata(study):
    assert wearlab.screen(*study, permutations=20, strata=study[1]).p_value == 1


def test_arrays_and_lists_are_matched_by_position(study):
    x, y = study
    result = wearlab.screen(x.to_numpy(), ["Yes" if v else "no" for v in y], permutations=0)
    assert result.predictions.tolist() == wearlab.screen(x, y, permutations=0).predictions.tolist()
    assert np.isnan(result.p_value)


def test_gaps_are_handled_and_told(study):
    x, y = study[0].assign(flat=2.0, empty=None), study[1].astype(object)
    x.loc["s1", "b"], x.loc["s2", "c"], y["s3"], y["stray"] = np.nan, np.inf, None, True
    before = x.copy()
    result = wearlab.screen(x, y.drop("s20"), permutations=0)
    notes = " ".join(result.notes)
    for told in (
        "without a label, left out: 2",
        "without a row of features, left out: 1",
        "constant, never selected: flat",
        "every subject, never selected: empty",
        "training median: b, c",
        "all 6 are kept",
    ):
        assert told in notes
    assert list(result.predictions.index) == list(x.index.drop(["s3", "s20"]))
    pd.testing.assert_frame_equal(x, before)


@pytest.mark.parametrize(
    ("values", "positive"),
    [
        (["YES", " no ", ""], None),
        (["y", "N", None], None),
        (["True", "false", "NA"], None),
        ([True, np.False_, pd.NA], None),
        ([1.0, 0, np.nan], None),
        (["1.0", "0", " "], None),
        (["ADHD", "control", None], "adhd"),
        ([2, 1, None], "2"),
        (["no", "yes", None], False),
    ],
)
def test_spellings_of_labels(values, positive):
    np.testing.assert_array_equal(parse_labels(values, positive), [1, 0, np.nan])


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (lambda x, y: {"labels": y & False}, "only one class"),
        (lambda x, y: {"labels": np.arange(24) < 2}, "too few subjects"),
        (lambda x, y: {"labels": [None] * 24}, "no subject has a label"),
        (lambda x, y: {"labels": ["a", "b"] * 12}, "Set `positive`"),
        (lambda x, y: {"labels": ["a", "b"] * 12, "positive": "c"}, "no label is 'c'"),
        (lambda x, y: {"labels": [0, 1, 2] * 8}, "3 different labels"),
        (lambda x, y: {"labels": [0, 1] * 5}, "10 labels for 24 rows"),
        (lambda x, y: {"labels": y.reset_index(drop=True)}, "share no subject"),
        (lambda x, y: {"features": x.rename(index={"s1": "s0"})}, "twice"),
        (lambda x, y: {"features": x.assign(site="north")}, "'site' is not numeric"),
        (lambda x, y: {"features": x * 0}, "constant or missing"),
        (lambda x, y: {"features": np.zeros((24, 2, 2))}, "shape"),
        (lambda x, y: {"features": x[[]]}, "shape"),
        (lambda x, y: {"n_features": 0}, "n_features"),
        (lambda x, y: {"permutations": -1}, "permutations"),
        (lambda x, y: {"classifier": "forrest"}, "Did you mean 'forest'"),
    ],
)
def test_refusals(study, change, told):
    arguments = {"features": study[0], "labels": study[1], "permutations": 0} | change(*study)
    with pytest.raises(wearlab.InputError, match=told):
        wearlab.screen(**arguments)
