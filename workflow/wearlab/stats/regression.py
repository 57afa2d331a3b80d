"""Calibrate a sensor's readings against a reference (Pham), with 95% intervals for new people.

One subject's pairs are not independent, so the unit is the subject. With one pair each, the
intervals are those of ordinary least squares. `tests/stats/test_regression.py` checks coverage.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from wearlab.arrays import Floats, Ints
from wearlab.stats.subjects import ALPHA

# "mean" ignores the sensor: it is what a calibration has to beat.
MODELS = ("bias", "linear", "mean")
_FEWEST_SUBJECTS = 3  # for intervals, where a subject has several pairs


@dataclass(frozen=True)
class _Uncertainty:
    covariance: Floats  # of the coefficients, for centred readings
    between: float  # the part of a new pair's variance that is known only from subjects' means
    between_df: float
    within: float = 0.0  # the rest
    within_df: int = 1

    def half_widths(self, terms: Floats) -> Floats:
        """Return two rows of half widths: for the line, and for a new pair.

        The second's t is Cochran and Cox's weighted mean.
        """
        line = ((terms @ self.covariance) * terms).sum(axis=1)
        t_between, t_within = stdtrit([self.between_df, self.within_df], 1 - ALPHA / 2)
        weighted = t_between * (line + self.between) + t_within * self.within
        sd = np.sqrt(np.maximum(line + self.between + self.within, 1e-300))
        of_line = t_between * np.sqrt(line)
        return np.stack([of_line, np.maximum(weighted / sd, of_line)])


@dataclass(frozen=True)
class Calibration:
    """reference = intercept + slope * reading, by least squares over all pairs."""

    slope: float
    intercept: float
    mean_reading: float
    residual_sd: float
    uncertainty: _Uncertainty | None  # None where the subjects are too few to show it

    def predict(self, readings: Floats) -> Floats:
        """Return three rows: the line, its interval's half width, and that for a new subject."""
        reaches = np.full((2, len(readings)), np.nan)
        if known := self.uncertainty:
            terms = np.vander(readings - self.mean_reading, len(known.covariance))
            reaches = known.half_widths(terms)
        return np.vstack([self.intercept + self.slope * readings, reaches])


def calibrate(
    readings: Floats, references: Floats, model: str, subjects: Ints | None = None
) -> Calibration | None:
    """Fit a calibration, or return None if the pairs are too few or too alike for one.

    ``subjects`` numbers each pair's subject. Without it, each pair is another subject's.
    """
    linear, slope = model == "linear", float(model == "bias")
    if len(readings) < 2 + linear or (linear and np.ptp(readings) < 1e-9):
        return None
    middle = readings.mean()
    if linear:
        slope = np.mean((readings - middle) * (references - references.mean())) / readings.var()
    offsets = references - slope * readings
    terms, residuals = np.vander(readings - middle, 1 + linear), offsets - offsets.mean()
    df = len(terms) - terms.shape[1]
    variance = (residuals**2).sum() / df
    uncertainty: _Uncertainty | None
    if subjects is None or np.bincount(subjects).max() == 1:
        uncertainty = _Uncertainty(np.diag(variance / (terms**2).sum(axis=0)), variance, df)
    else:
        uncertainty = _over_subjects(terms, residuals, subjects)
    return Calibration(slope, offsets.mean(), middle, np.sqrt(variance), uncertainty)


def _over_subjects(terms: Floats, residuals: Floats, subjects: Ints) -> _Uncertainty | None:
    """Estimate the line's covariance by leaving each subject out.

    This is Hansen's jackknife, without shrinking.
    """
    order = np.argsort(subjects, kind="stable")
    _, firsts, counts = np.unique(subjects[order], return_index=True, return_counts=True)
    if len(counts) < _FEWEST_SUBJECTS:
        return None
    norms = np.sqrt((terms**2).sum(axis=0))
    basis, residuals = terms[order] / norms, residuals[order]  # orthonormal, being centred
    others = np.eye(len(norms)) - np.add.reduceat(basis[:, :, None] * basis[:, None], firsts)
    if np.linalg.det(others).min() < 1e-12:  # the slope rests on one subject
        return None
    pulls = np.add.reduceat(basis * residuals[:, None], firsts)
    shifts = np.linalg.solve(others, pulls[..., None])[..., 0] / norms
    between, within = _variance_components(basis, residuals, firsts, counts)
    # Where a few subjects give most pairs, they count for Kish's effective number.
    df = min(len(counts) - 1, counts.sum() ** 2 / (counts**2).sum())
    return _Uncertainty(shifts.T @ shifts, between, df, within, len(residuals) - len(counts))


def _variance_components(
    basis: Floats, residuals: Floats, firsts: Ints, counts: Ints
) -> tuple[float, float]:
    """Estimate a new pair's variance about the true line.

    It comes from the sums of squares between and within subjects.

    The one between subjects is expected to hold ``of_subjects`` times their variance and
    ``of_pairs`` times that of one subject's pairs, given what the fit absorbs.
    """
    means = np.add.reduceat(residuals, firsts) / counts
    within = ((residuals - np.repeat(means, counts)) ** 2).sum() / (len(residuals) - len(counts))
    sums = np.add.reduceat(basis, firsts)
    absorbed, shared = (sums**2).sum(axis=1), ((sums @ (sums.T @ sums)) * sums).sum(axis=1)
    of_pairs = (1 - absorbed / counts).sum()
    of_subjects = (counts - 2 * absorbed + shared / counts).sum()
    return (counts * means**2).sum() / of_subjects, within * max(1 - of_pairs / of_subjects, 0)


def in_sample(readings: Floats, references: Floats, subjects: Ints, model: str) -> Floats:
    """Return the paper's way. Rows: each pair's prediction, and half the width of its interval."""
    return _applied(calibrate(readings, references, model, subjects), readings)


def held_out(
    readings: Floats, references: Floats, folds: Ints, model: str, subjects: Ints | None = None
) -> Floats:
    """Do as ``in_sample``, by a fit to the other folds. Without ``subjects``, each fold is one."""
    found, subjects = np.empty((2, len(readings))), folds if subjects is None else subjects
    for fold in np.unique(folds):
        own = folds == fold
        fit = calibrate(readings[~own], references[~own], model, subjects[~own])
        found[:, own] = _applied(fit, readings[own])
    return found


def _applied(fit: Calibration | None, readings: Floats) -> Floats:
    return fit.predict(readings)[[0, 2]] if fit else np.full((2, len(readings)), np.nan)
