"""Intervals cover as often as the manual says, at our cohorts' sizes."""

import numpy as np
import pytest

from interval_cohorts import CHANGES, NORMAL, SKEWED, of_mean, of_paired_t, of_welch_t
from wearlab.stats.agreement import limits_of_agreement

each_size = pytest.mark.parametrize("subjects", [5, 6, 20])
# The lowest coverage in docs/benchmarks.md.
STATED = {"error": 0.90, "squared error": 0.86, "difference": 0.92, "share": 0.94, "alarms": 0.94}


@each_size
@pytest.mark.parametrize("most_recordings", [1, 4])
@pytest.mark.parametrize("quantity", NORMAL)
def test_the_interval_on_normal_data(quantity, subjects, most_recordings):
    assert 0.93 <= of_mean(NORMAL[quantity], subjects, 3000, most_recordings) <= 0.98


@each_size
@pytest.mark.parametrize("quantity", SKEWED)
def test_the_interval_on_skewed_data(quantity, subjects):
    assert of_mean(SKEWED[quantity], subjects, 3000) == pytest.approx(STATED[quantity], abs=0.02)


@pytest.mark.parametrize("coverage", [of_paired_t, of_welch_t])
def test_two_conditions_that_are_alike_seldom_differ(coverage):
    assert 0.935 < coverage(CHANGES["skewed measure"], 6, 1000) < 0.98


@each_size
def test_limits_of_agreement_hold_a_new_subjects_differences(subjects):
    rng, inside = np.random.default_rng(0), []
    for _ in range(1000):
        new, *seen = rng.normal(0, 1, (subjects + 1, 1)) + rng.normal(2, 2, (subjects + 1, 40))
        squares = 40 * np.var(seen, axis=1)
        _, lower, upper = limits_of_agreement(np.full(subjects, 40), np.mean(seen, 1), squares)
        inside.append((lower <= new) & (new <= upper))
    assert 0.93 <= np.mean(inside) <= 0.98
