import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import PredefinedSplit, cross_val_predict

import wearlab
from methods.screening.sklearn_peer import pipeline
from screening_cohorts import LEAKS, cohort, honest
from wearlab.methods.screening.leaks import leak_notes
from wearlab.methods.screening.permutation import Shuffler
from wearlab.methods.screening.splits import deal, held_out_pairs


@pytest.mark.parametrize("folds", [None, 3])
@pytest.mark.parametrize("design", [{"subjects": 24, "visits": 2}, {"sites": 5}])
def test_groups_are_held_out_whole_as_scikit_learn_would(design, folds):
    x, y, groups = cohort(1, **design)
    fold = deal(y, groups, folds)
    assert len(set(zip(groups, fold, strict=True))) == len(set(groups))
    assert len(set(fold)) == (folds or len(set(groups)))
    for held, _ in held_out_pairs(y, groups):
        assert not set(groups[held]) & set(np.delete(groups, held))
    result = wearlab.screen(x, y, groups=[f"g{g}" for g in groups], folds=folds, permutations=0)
    fold = deal(y, pd.factorize(groups)[0], folds)
    peer = cross_val_predict(pipeline(10, 0), x, y, cv=PredefinedSplit(fold))
    np.testing.assert_array_equal(result.predictions, peer)
    assert not any("leak" in note for note in result.notes)


def test_labels_move_with_a_whole_group_or_within_it():
    y = np.array([1, 1, 1, 0, 0, 0, 1, 0, 0], bool)
    shuffle = Shuffler(y, groups=np.array([0, 0, 0, 1, 1, 2, 3, 3, 3]))
    seen = {"".join(map(str, shuffle(i, 0).astype(int))) for i in range(200)}
    assert seen == {a + b for a in ("111000", "000110", "000001") for b in ("100", "010", "001")}
    assert shuffle.arrangements() == 9


def test_visits_are_not_significant_once_grouped():
    tables = [cohort(seed, 16, 8, visits=4) for seed in range(20)]
    results = [wearlab.screen(x, y, groups=g, folds=4, permutations=20) for x, y, g in tables]
    assert sum(result.p_value < 0.05 for result in results) <= 3


def test_visits_may_share_their_subjects_index_and_series_are_matched_by_it():
    x, y, groups = cohort(0, 12, 5, visits=2)
    expected = wearlab.screen(x, y, groups=groups, permutations=20)
    labels = pd.Series(y[::2])[::-1]
    by_subject = wearlab.screen(pd.DataFrame(x, groups), labels, groups=groups, permutations=20)
    by_row = wearlab.screen(pd.DataFrame(x), y, groups=pd.Series(groups)[::-1], permutations=20)
    assert (expected.auc, expected.p_value) == (by_subject.auc, by_subject.p_value)
    assert (expected.auc, expected.p_value) == (by_row.auc, by_row.p_value)


@pytest.mark.parametrize(
    ("given", "told"),
    [({"groups": [1] * 48}, "one group"), ({"groups": [1]}, "1 groups"), ({"folds": 1}, "folds")],
)
def test_refusals(given, told):
    with pytest.raises(wearlab.InputError, match=told):
        wearlab.screen(*cohort(0)[:2], **given)


@pytest.mark.parametrize(("subjects", "permutations"), [(6, 30), (12, 19)])
def test_a_test_that_can_never_pass_says_so(subjects, permutations):
    x, y, _ = cohort(0, subjects, subjects // 2)
    assert "can never" in wearlab.screen(x, y, permutations=permutations).notes[0]


@pytest.mark.parametrize("leak", LEAKS)
def test_a_leak_is_the_first_note_and_a_warning(leak):
    with pytest.warns(UserWarning, match="Possible leak"):
        assert "Possible leak" in wearlab.screen(*LEAKS[leak](0), permutations=0, folds=2).notes[0]


def test_honest_tables_seldom_get_a_note():
    tables = map(honest, range(50))
    assert sum(bool(leak_notes(pd.DataFrame(x), y, np.arange(len(y)))) for x, y in tables) <= 1
