"""Intervals cover, and tests raise false alarms, as often as they say, at our cohorts' sizes."""

import numpy as np
import pytest

from wearlab.stats.agreement import limits_of_agreement
from wearlab.stats.subjects import POSITIVE, SHARE, SIGNED, mean_interval, sign_flip_p

each_size = pytest.mark.parametrize("subjects", [5, 6, 20])
# A cohort's values, their true mean, and its bounds. Subjects' errors on SPC-2015 and BAMI-1 have
# logarithms with an SD of 0.3 to 0.9.
NORMAL = {
    "error": (lambda rng, n: rng.normal(10, 2, n), 10, POSITIVE),
    "bias": (lambda rng, n: rng.normal(0, 1, n), 0, SIGNED),
    "share": (lambda rng, n: rng.normal(0.6, 0.08, n), 0.6, SHARE),
}
SKEWED = {
    "error": (lambda rng, n: rng.lognormal(0, 0.9, n), np.exp(0.9**2 / 2), POSITIVE),
    "squared error": (lambda rng, n: rng.lognormal(0, 0.6, n) ** 2, np.exp(0.72), POSITIVE),
    "difference": (
        lambda rng, n: rng.lognormal(0, 0.7, n) - rng.lognormal(-0.5, 0.5, n),
        np.exp(0.7**2 / 2) - np.exp(-0.375),
        SIGNED,
    ),
    "share": (lambda rng, n: rng.beta(9, 1, n), 0.9, SHARE),
    "alarms": (lambda rng, n: rng.poisson(rng.gamma(2, 2, n)), 4, POSITIVE),
}


def coverage(draw, truth, bounds, subjects, most_recordings=1):
    rng, covered = np.random.default_rng(0), []
    for _ in range(3000):
        counts = rng.integers(most_recordings, size=subjects) + 1.0
        low, high = mean_interval(draw(rng, subjects) * counts, counts, bounds)
        covered.append(low <= truth <= high)
    return np.mean(covered)


@each_size
@pytest.mark.parametrize("most_recordings", [1, 4])
@pytest.mark.parametrize("quantity", NORMAL)
def test_the_interval_on_normal_data(quantity, subjects, most_recordings):
    assert 0.93 <= coverage(*NORMAL[quantity], subjects, most_recordings) <= 0.98


@each_size
@pytest.mark.parametrize("quantity", SKEWED)
def test_the_interval_on_skewed_data(quantity, subjects):
    assert coverage(*SKEWED[quantity], subjects) >= 0.92


@pytest.mark.parametrize("subjects", [6, 9])
def test_two_methods_that_are_alike_seldom_differ(subjects):
    errors = np.random.default_rng(0).lognormal(0, 0.9, (1000, 2, subjects))
    assert 0.02 < np.mean([sign_flip_p(a - b, 0) <= 0.05 for a, b in errors]) < 0.065


@each_size
def test_limits_of_agreement_hold_a_new_subjects_differences(subjects):
    rng, inside = np.random.default_rng(0), []
    for _ in range(1000):
        new, *seen = rng.normal(0, 1, (subjects + 1, 1)) + rng.normal(2, 2, (subjects + 1, 40))
        squares = 40 * np.var(seen, axis=1)
        _, lower, upper = limits_of_agreement(np.full(subjects, 40), np.mean(seen, 1), squares)
        inside.append((lower <= new) & (new <= upper))
    assert 0.93 <= np.mean(inside) <= 0.98
