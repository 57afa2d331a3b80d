"""A calibration's intervals hold for new people, however many windows each subject gives."""

import numpy as np
import pytest
from statsmodels.regression.linear_model import OLS

from wearlab.stats.regression import calibrate

# The subjects' share of the variance of readings and errors, and the SD of their log window counts.
COHORTS = [(0.2, 0.2), (0.7, 1.0)]


def alike_within(rng, subjects, share):
    own = rng.normal(size=subjects.max() + 1)[subjects]
    return np.sqrt(share) * own + np.sqrt(1 - share) * rng.normal(size=len(subjects))


@pytest.mark.parametrize("model", ["bias", "linear"])
@pytest.mark.parametrize("count", [3, 5, 20])
@pytest.mark.parametrize(("share", "unevenness"), COHORTS)
def test_both_intervals_cover_with_subject_effects(share, unevenness, count, model):
    rng, covered = np.random.default_rng(0), []
    for _ in range(800):
        subjects = np.repeat(
            np.arange(count), 2 + rng.lognormal(2.5, unevenness, count).astype(int)
        )
        x = alike_within(rng, subjects, share)
        y = x + alike_within(rng, subjects, share)
        new, errors = rng.normal(size=(2, 20))
        fitted, confidence, prediction = calibrate(x, y, model, subjects).predict(new)
        covered.append([abs(fitted - new) <= confidence, abs(fitted - new - errors) <= prediction])
    assert np.mean(covered, axis=(0, 2)) == pytest.approx([0.955, 0.955], abs=0.025)


def test_one_pair_for_each_subject_gives_ordinary_least_squares():
    x, y = np.random.default_rng(1).normal(5, 1, (2, 12))
    truth = OLS(y, np.vander(x, 2)).fit().get_prediction()
    reaches = [np.ptp(truth.conf_int(obs=new), axis=1) / 2 for new in (False, True)]
    found = calibrate(x, y, "linear", np.arange(12)).predict(x)
    assert found == pytest.approx(np.array([truth.predicted_mean, *reaches]))


def test_repeating_every_pair_does_not_narrow_the_lines_interval():
    x, y = np.random.default_rng(2).normal(size=(2, 12))
    few, many = (
        calibrate(np.tile(x, n), np.tile(y, n), "linear", np.tile(np.arange(12) // 3, n))
        for n in (1, 50)
    )
    assert many.predict(x)[1] == pytest.approx(few.predict(x)[1])


@pytest.mark.parametrize(("count", "varied"), [(1, 30), (2, 30), (3, 10)])
def test_too_few_subjects_with_a_slope_give_a_line_without_intervals(count, varied):
    x, y = np.random.default_rng(3).normal(size=(2, 30))
    x[varied:] = 0
    found = calibrate(x, y, "linear", np.arange(30) * count // 30).predict(x)
    assert np.isfinite(found[0]).all() and np.isnan(found[1:]).all()
