import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from wearlab.errors import InputError
from wearlab.stats.detection import match_beats, pool_matches


def counts(match):
    return match.true_positives, match.false_positives, match.false_negatives


def test_counts_shares_and_signed_errors():
    match = match_beats([1.02, 1.1, 1.95, 3.5], [1, 2, 3])
    assert counts(match) == (2, 2, 1)
    assert match.errors_s == pytest.approx([0.02, -0.05])
    assert (match.sensitivity, match.precision, match.f1) == pytest.approx((2 / 3, 1 / 2, 4 / 7))


def test_nearest_pair_gives_way_to_two_pairs():
    assert counts(match_beats([1.12, 1.33], [1.0, 1.2])) == (2, 0, 0)


def test_tolerance_is_inclusive():
    marks_s = np.arange(1, 500) * 300 / 360
    assert match_beats(marks_s + 54 / 360, marks_s).f1 == 1
    assert match_beats(marks_s + 55 / 360, marks_s).f1 == 0


def test_empty_lists():
    assert counts(match_beats([], [1, 2])) == (0, 0, 2)
    assert counts(match_beats([1, 2], [])) == (0, 2, 0)
    assert math.isnan(match_beats([], []).f1)


def test_pooling_adds_counts():
    pooled = pool_matches([match_beats([1.1, 5], [1]), match_beats([2], [2, 3])])
    assert counts(pooled) == (2, 1, 1)
    assert pooled.errors_s == pytest.approx([0.1, 0])


@pytest.mark.parametrize("arguments", [([np.nan], [1]), ([1], [[1, 2]]), ([1], [1], -1)])
def test_bad_input(arguments):
    with pytest.raises(InputError):
        match_beats(*arguments)


@given(st.integers(0, 10**6), st.integers(1, 25), st.integers(1, 25))
def test_agrees_with_optimal_assignment(seed, n_detected, n_annotated):
    rng = np.random.default_rng(seed)
    detected_s, annotated_s = rng.uniform(0, 3, n_detected), rng.uniform(0, 3, n_annotated)
    distances_s = np.abs(detected_s[:, None] - annotated_s)
    paired_s = distances_s[linear_sum_assignment(np.where(distances_s <= 0.15, distances_s, 1e3))]
    paired_s = paired_s[paired_s <= 0.15]
    match = match_beats(detected_s, annotated_s)
    assert match.true_positives == len(paired_s)
    assert np.abs(match.errors_s).sum() == pytest.approx(paired_s.sum())
