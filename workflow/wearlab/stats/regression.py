"""Calibrate a sensor's readings against a reference, with 95% intervals (Pham)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wearlab.arrays import Floats, Ints

# "mean" ignores the sensor: it is what a calibration has to beat.
MODELS = ("bias", "linear", "mean")


@dataclass(frozen=True)
class Calibration:
    """reference = intercept + slope * reading, by least squares."""

    slope: float
    intercept: float
    mean_reading: float
    ols: Any  # statsmodels' results, for centred values

    def predict(self, readings: Floats) -> Floats:
        """Rows: the line, half the width of its interval, and that for one new reference value."""
        terms = np.vander(readings - self.mean_reading, len(self.ols.params))
        found = self.ols.get_prediction(terms)
        reaches = (np.ptp(found.conf_int(obs=new), axis=1) / 2 for new in (False, True))
        return np.stack([self.intercept + self.slope * readings, *reaches])


def calibrate(readings: Floats, references: Floats, model: str) -> Calibration | None:
    """None where the pairs are too few, or too alike, to give the model and its spread."""
    from statsmodels.regression.linear_model import OLS

    linear, slope = model == "linear", float(model == "bias")
    if len(readings) < 2 + linear or (linear and np.ptp(readings) < 1e-9):
        return None
    offsets, middle = references - slope * readings, readings.mean()
    ols = OLS(offsets - offsets.mean(), np.vander(readings - middle, 1 + linear)).fit()
    slope = ols.params[0] if linear else slope
    return Calibration(slope, (references - slope * readings).mean(), middle, ols)


def in_sample(readings: Floats, references: Floats, model: str) -> Floats:
    """The paper's way. Rows: each pair's prediction, and half the width of its interval."""
    return _applied(calibrate(readings, references, model), readings)


def held_out(readings: Floats, references: Floats, folds: Ints, model: str) -> Floats:
    """Like ``in_sample``, but each fold is predicted by a fit to the other folds."""
    found = np.empty((2, len(readings)))
    for fold in np.unique(folds):
        own = folds == fold
        found[:, own] = _applied(calibrate(readings[~own], references[~own], model), readings[own])
    return found


def _applied(fit: Calibration | None, readings: Floats) -> Floats:
    return fit.predict(readings)[[0, 2]] if fit else np.full((2, len(readings)), np.nan)
