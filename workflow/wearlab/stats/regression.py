"""Calibrate a sensor's readings against a reference, with 95% intervals (Pham)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from wearlab.arrays import Floats, Ints

# "mean" ignores the sensor: it is what a calibration has to beat.
MODELS = ("bias", "linear", "mean")


@dataclass(frozen=True)
class Calibration:
    """reference = intercept + slope * reading, by least squares."""

    slope: float
    intercept: float
    residual_sd: float
    pairs: int
    freedom: int
    mean_reading: float
    reading_squares: float  # about their mean; infinite where the slope was not fitted

    def predict(self, readings: Floats) -> Floats:
        return self.intercept + self.slope * readings

    def confidence(self, readings: Floats) -> Floats:
        """Half the width of the interval for the line itself."""
        return self._reach() * np.sqrt(self._leverage(readings))

    def prediction(self, readings: Floats) -> Floats:
        """Half the width of the interval for one new reference value."""
        return self._reach() * np.sqrt(1 + self._leverage(readings))

    def _reach(self) -> float:
        return float(stdtrit(self.freedom, 0.975)) * self.residual_sd

    def _leverage(self, readings: Floats) -> Floats:
        return 1 / self.pairs + (readings - self.mean_reading) ** 2 / self.reading_squares


def calibrate(readings: Floats, references: Floats, model: str) -> Calibration | None:
    """None where the pairs are too few, or too alike, to give the model and its spread."""
    pairs, linear = len(readings), model == "linear"
    freedom = pairs - 1 - linear
    if freedom < 1 or (linear and np.ptp(readings) < 1e-9):
        return None
    centred = readings - readings.mean()
    squares = float(centred @ centred) if linear else np.inf
    slope = float(centred @ references) / squares if linear else float(model == "bias")
    offsets = references - slope * readings
    spread = float(offsets.std(ddof=pairs - freedom))
    intercept, middle = float(offsets.mean()), float(readings.mean())
    return Calibration(slope, intercept, spread, pairs, freedom, middle, squares)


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
    if fit is None:
        return np.full((2, len(readings)), np.nan)
    return np.stack([fit.predict(readings), fit.prediction(readings)])
