"""A linear mixed model with an intercept for each subject, and tests that hold in small cohorts.

statsmodels fits it by REML. Its own tests assume many subjects, so ours take Satterthwaite's
degrees of freedom, from the expected information of the variances. For several contrasts at once
they follow Fai and Cornelius (1996). In a balanced design they are the ANOVA's own.
"""

import warnings
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wearlab.arrays import Floats, Ints
from wearlab.stats.subjects import ALPHA


class FitError(Exception):
    """Why the model could not be fitted."""


class Estimate(NamedTuple):
    value: float
    low: float
    high: float
    freedom: float
    p_value: float


class FTest(NamedTuple):
    f: float
    terms: int
    freedom: float
    p_value: float


@dataclass(frozen=True)
class Fit:
    coefficients: Floats
    covariance: Floats  # of the coefficients
    slopes: Floats  # of that covariance, with respect to each variance
    of_variances: Floats  # the covariance of the estimated variances

    def estimate(self, weights: Floats) -> Estimate:
        """Of a weighted sum of the coefficients."""
        from scipy import stats

        value = float(weights @ self.coefficients)
        error = np.sqrt(weights @ self.covariance @ weights)
        t = stats.t(freedom := self._freedom(weights))
        reach = error * t.isf(ALPHA / 2)
        return Estimate(value, value - reach, value + reach, freedom, 2 * t.sf(abs(value) / error))

    def test(self, contrasts: Floats) -> FTest:
        """Whether all of these weighted sums, one in each row, are zero."""
        from scipy import stats

        variances, directions = np.linalg.eigh(contrasts @ self.covariance @ contrasts.T)
        apart = directions.T @ contrasts
        f = float(np.mean((apart @ self.coefficients) ** 2 / variances))
        each = np.array([self._freedom(weights) for weights in apart])
        if each.min() > 2:
            expected = np.sum(each / (each - 2))
            freedom = 2 * expected / (expected - len(each))
        else:
            freedom = each.min()
        return FTest(f, len(each), freedom, stats.f.sf(f, len(each), freedom))

    def _freedom(self, weights: Floats) -> float:
        gradient = self.slopes @ weights @ weights
        variance = weights @ self.covariance @ weights
        return float(2 * variance**2 / (gradient @ self.of_variances @ gradient))


def fit_mixed(values: Floats, design: Floats, subjects: Ints, cells: Ints) -> Fit:
    """``cells`` numbers each row's phase. Where a subject repeats one of several phases, that pair
    gets an intercept too, since people differ in how they respond.
    """
    if np.linalg.matrix_rank(design) < design.shape[1]:
        raise FitError("its terms cannot be told apart, as when a group lacks a phase")
    rows: list[Ints] = [np.flatnonzero(subjects == subject) for subject in np.unique(subjects)]
    if max(map(len, rows)) == 1:
        raise FitError("each subject has only one value")
    leftover = values - design @ np.linalg.lstsq(design, values)[0]
    if not (spread := leftover.std()) > 1e-9 * np.abs(values).max():
        raise FitError("the values do not vary")
    members = [(cells[own, None] == np.unique(cells[own])).astype(float) for own in rows]
    is_nested = any(m.shape[1] > 1 for m in members) and any(m.sum(0).max() > 1 for m in members)
    variances = spread**2 * _variances(values / spread, design, rows, members if is_nested else [])
    patterns = [
        [np.eye(len(own)), np.ones((len(own), len(own))), *([m @ m.T] if is_nested else [])]
        for own, m in zip(rows, members, strict=True)
    ]
    return _inference(values, design, rows, list(map(np.array, patterns)), variances)


def _variances(values: Floats, design: Floats, rows: list[Ints], members: list[Floats]) -> Floats:
    """The residual variance, that of subjects and, with ``members``, that of a subject's phases."""
    from statsmodels.regression.mixed_linear_model import MixedLM, VCSpec

    order, groups = np.concatenate(rows), np.repeat(np.arange(len(rows)), list(map(len, rows)))
    labels = [[str(cell) for cell in range(own.shape[1])] for own in members]
    nested = VCSpec(["phase"], [labels], [members]) if members else None
    model = MixedLM(values[order], design[order], groups, np.ones((len(order), 1)), nested)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it warns of a variance near zero, which is a valid fit
        try:
            # So tight a tolerance gives the same digits on every processor.
            result = model.fit(reml=True, method="powell", ftol=1e-13, maxiter=200)
        except np.linalg.LinAlgError:
            raise FitError("the fit is singular") from None
    if not result.converged or not np.isfinite(result.scale):
        raise FitError("the fit did not converge")
    return np.array([result.scale, result.cov_re[0, 0], *result.vcomp])


def _inference(
    values: Floats, design: Floats, rows: list[Ints], patterns: list[Floats], variances: Floats
) -> Fit:
    """A subject's covariance is the sum of their ``patterns``, each times its variance.

    P and Q are named as in Kenward and Roger (1997).
    """
    count, terms = len(variances), design.shape[1]
    precision, weighted = np.zeros((terms, terms)), np.zeros(terms)
    p, q = np.zeros((count, terms, terms)), np.zeros((count, count, terms, terms))
    traces = np.zeros((count, count))
    for own, pattern in zip(rows, patterns, strict=True):
        inverse = np.linalg.inv(np.tensordot(variances, pattern, 1))
        whitened = inverse @ design[own]
        precision += design[own].T @ whitened
        weighted += whitened.T @ values[own]
        spread = pattern @ whitened
        p += whitened.T @ spread
        q += spread.transpose(0, 2, 1)[:, None] @ (inverse @ spread)
        traces += np.einsum("iab,jba->ij", inverse @ pattern, inverse @ pattern)
    covariance = np.linalg.inv(precision)
    information = traces - 2 * np.einsum("ab,ijba->ij", covariance, q)
    information += np.einsum("iab,jba->ij", covariance @ p, covariance @ p)
    scaled = information / np.sqrt(np.outer(np.diag(traces), np.diag(traces)))
    if np.linalg.eigvalsh(scaled).min() < 1e-8:
        raise FitError("there are too few values for so many terms")
    return Fit(
        covariance @ weighted,
        covariance,
        covariance @ p @ covariance,
        2 * np.linalg.inv(information),
    )
