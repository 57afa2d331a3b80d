import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import signal, stats
from statsmodels.stats.anova import anova_lm

from wearlab.stats.repeated import (
    Pairs,
    intraclass_correlation,
    limit_intervals,
    proportional_bias,
)
from wearlab.stats.subjects import mean_interval


def wandering(rng, shape, memory):
    """Stationary AR(1) rows with an SD of 1."""
    noise = rng.normal(size=(shape[0], shape[1] + 60)) * np.sqrt(1 - memory**2)
    return signal.lfilter([1], [1, -memory], noise)[:, 60:]


def cohort(rng, subjects, between=2.0, memory=0.8, slope=0.0, uneven=False, epochs=90):
    reference = rng.normal(90, 10, (subjects, 1)) + 12 * wandering(rng, (subjects, epochs), 0.9)
    error = 1 + rng.normal(0, between, (subjects, 1)) + 4 * wandering(rng, reference.shape, memory)
    lengths = (
        rng.choice([epochs // 3, 2 * epochs // 3, epochs], (subjects, 1)) if uneven else epochs
    )
    kept = np.broadcast_to(np.arange(epochs) < lengths, reference.shape)
    reading = reference + error + slope * (reference - 90)
    return Pairs(reference[kept], reading[kept], np.nonzero(kept)[0], np.ones(kept.sum()))


@pytest.mark.parametrize(
    ("subjects", "between", "uneven"),
    [(5, 2, True), (6, 2, True), (20, 2, True), (5, 0.5, False), (6, 6, False)],
)
def test_intervals_cover_with_autocorrelated_epochs(subjects, between, uneven):
    rng, reach = np.random.default_rng(subjects), 1.959964 * np.hypot(between, 4)
    covered = []
    for _ in range(1000):
        pairs = cohort(rng, subjects, between, uneven=uneven)
        sums = pairs.differences
        bias = mean_interval(sums.counts * sums.means, sums.counts)
        intervals = [*limit_intervals(sums), bias, proportional_bias(pairs)[1:]]
        truths = [1 - reach, 1 + reach, 1, 0]
        covered.append([low <= t <= high for t, (low, high) in zip(truths, intervals, strict=True)])
    coverage = np.mean(covered, axis=0)
    assert coverage.min() >= 0.93 and coverage.max() <= 0.98


def test_no_interval_under_five_subjects():
    pairs = cohort(np.random.default_rng(0), 4)
    assert np.isnan(
        [*np.ravel(limit_intervals(pairs.differences)), proportional_bias(pairs)[1]]
    ).all()


def test_subjects_with_one_variance_get_zous_published_formula():
    n, m, means = 6, 10, np.array([-3.0, -1, 0, 2, 3, 8])
    within = np.arange(m) - 4.5
    subject = np.repeat(np.arange(n), m)
    pairs = Pairs(np.zeros(n * m), means[subject] + np.tile(within, n), subject, np.ones(n * m))
    b, w = means.var(ddof=1), (1 - 1 / m) * within.var(ddof=1)
    ends = [
        np.hypot(*(v * (df / stats.chi2.ppf(q, df) - 1) for v, df in ((b, n - 1), (w, n * m - n))))
        for q in (0.975, 0.025)
    ]
    s, low, high = np.sqrt([b + w, b + w - ends[0], b + w + ends[1]])
    upper = means.mean() + 1.96 * s
    expected = upper + 1.96 * np.array([-1, 1]) * np.sqrt(b / n + (np.array([low, high]) - s) ** 2)
    assert limit_intervals(pairs.differences)[1] == pytest.approx(expected, rel=1e-4)


def test_the_slope_is_that_of_a_regression_with_an_intercept_for_each_subject():
    rng = np.random.default_rng(1)
    made = cohort(rng, 6, slope=-0.2, uneven=True)
    weight = rng.uniform(0.5, 1.5, len(made.subject))
    pairs = Pairs(made.reference, made.reading, made.subject, weight / weight.mean())
    data = pd.DataFrame(vars(pairs))
    fit = smf.wls("I(reading - reference) ~ reference + C(subject)", data, weights=weight).fit()
    assert proportional_bias(pairs)[0] == pytest.approx(fit.params["reference"])


@pytest.mark.parametrize("epochs", [1, 8])
def test_the_icc_is_that_of_an_analysis_of_variance(epochs):
    n, pairs = 7, cohort(np.random.default_rng(2), 7, between=5, epochs=epochs)
    data = pd.DataFrame(vars(pairs)).assign(epoch=np.tile(np.arange(epochs), n))
    long = data.melt(["subject", "epoch"], ["reference", "reading"], "method").astype(
        {"subject": str, "epoch": str}
    )
    nested = " + subject:method + subject:epoch" * (epochs > 1)
    squares = anova_lm(smf.ols(f"value ~ subject + method{nested}", long).fit()).mean_sq
    error = squares["Residual"]
    crossed, moments = (squares.get(f"subject:{name}", error) for name in ("method", "epoch"))
    true = (squares["subject"] - crossed - moments + error) / (2 * epochs) + (moments - error) / 2
    false = (squares["method"] - crossed) / (n * epochs) + (crossed - error) / epochs + error
    assert intraclass_correlation(pairs) == pytest.approx(true / (true + false))
