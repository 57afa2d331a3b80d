"""Leave-one-subject-out cross-validation (Scism, chapter 2).

Filling, scaling, ranking, the classifier and its threshold are learned inside each fold. Folds
are worked on in blocks, as arrays whose first axis is the fold.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from wearlab.arrays import Bools, Floats, Ints, as_floats
from wearlab.errors import InputError
from wearlab.screening.classifiers import classifier
from wearlab.screening.labels import check_classes
from wearlab.screening.procedure import Procedure
from wearlab.screening.selection import select

_BLOCK_VALUES = 250_000
_KEPT_VALUES = 40_000_000  # 320 MB; larger tables are scaled again for each permutation
_ROUNDING = 1e-12  # a range under this share of the values is rounding error
_FARTHEST_Z = 1e30  # trees work in float32


@dataclass(frozen=True)
class Folds:
    """Row i comes from the fold that left subject i out."""

    scores: Floats
    predicted: Bools
    selected: Bools  # (subjects, features)
    thresholds: Floats
    models: list[Any]  # None for a fold with no usable feature


@dataclass(frozen=True)
class ScaledFolds:
    training: Ints  # (folds, subjects - 1): rows of the table
    z: Floats  # (folds, subjects, features), with the held-out subject last
    usable: Bools  # (folds, features)


class Validator:
    """Cross-validates one table under many labellings. Scaling sees no label, so it is kept."""

    def __init__(self, x: Floats, procedure: Procedure) -> None:
        x = as_floats(x, "features")
        if x.ndim != 2 or x.size == 0:
            raise InputError(f"features have shape {x.shape}", "Give subjects by features.")
        self._x = np.where(np.isfinite(x), x, np.nan)
        self._procedure = procedure
        self._fit = classifier(procedure.classifier, procedure.seed)
        self._kept: list[ScaledFolds] = []

    def __call__(self, y: Bools) -> Folds:
        if np.shape(y) != (len(self._x),) or not np.isin(y, (0, 1)).all():
            raise InputError("labels do not match the features", "Give each subject a 1 or a 0.")
        check_classes(y)
        y = np.asarray(y, dtype=bool)
        blocks = [self._learn(folds, y[folds.training]) for folds in self._scaled()]
        scores, selected, thresholds, models = zip(*blocks, strict=True)
        score, threshold = np.concatenate(scores), np.concatenate(thresholds)
        every_model = [model for block in models for model in block]
        return Folds(score, score > threshold, np.concatenate(selected), threshold, every_model)

    def _learn(self, folds: ScaledFolds, y: Bools) -> tuple[Floats, Bools, Floats, list[Any]]:
        selected = select(folds.z[:, :-1], y, folds.usable, self._procedure)
        scores = np.full(folds.z.shape[:2], 0.5)
        models: list[Any] = [None] * len(y)
        for i in np.flatnonzero(selected.any(axis=1)).tolist():
            models[i], scores[i] = self._fit(folds.z[i].compress(selected[i], axis=1), y[i])
        return scores[:, -1], selected, youden_thresholds(scores[:, :-1], y), models

    def _scaled(self) -> Iterator[ScaledFolds]:
        subjects = np.arange(len(self._x))
        size = max(_BLOCK_VALUES // self._x.size, 1)
        blocks = (scale(self._x, subjects[i : i + size]) for i in subjects[::size])
        if not self._kept and len(subjects) * self._x.size <= _KEPT_VALUES:
            self._kept = list(blocks)
        return iter(self._kept or blocks)


def cross_validate(x: Floats, y: Bools, procedure: Procedure) -> Folds:
    """Score each subject by what the others teach. ``x`` is (subjects, features) with NaNs."""
    return Validator(x, procedure)(y)


def scale(x: Floats, held_out: Ints) -> ScaledFolds:
    """Fill gaps with the training median, then take z-scores by the training mean and SD."""
    others = np.arange(len(x) - 1)
    training = others + (others >= held_out[:, None])
    values = x[np.column_stack([training, held_out])]
    if (gaps := np.isnan(x).any(axis=0)).any():
        part = values[:, :, gaps]
        values[:, :, gaps] = np.where(np.isnan(part), _medians(part[:, :-1]), part)
    seen = values[:, :-1]
    usable = varies(seen, axis=1)
    with np.errstate(all="ignore"):
        values /= np.abs(seen).max(axis=1, keepdims=True)  # or squares could overflow
        z = (values - seen.mean(axis=1, keepdims=True)) / seen.std(axis=1, keepdims=True)
    z = np.where(usable, z.clip(-_FARTHEST_Z, _FARTHEST_Z), 0.0)
    return ScaledFolds(training, z, usable[:, 0])


def varies(values: Floats, axis: int) -> Bools:
    """Whether values differ by more than rounding along ``axis``, which is kept. NaN is ignored."""
    low, high = (end.reduce(values, axis=axis, keepdims=True) for end in (np.fmin, np.fmax))
    return high - low > _ROUNDING * np.maximum(np.abs(low), np.abs(high))


def youden_thresholds(scores: Floats, y: Bools) -> Floats:
    """For each row, the cut that maximises sensitivity + specificity - 1.

    It lies midway between two scores. Of equal cuts the highest wins, and where none beats chance
    it is infinite, so that nobody is called a case.
    """
    rows = np.arange(len(y))
    order = np.argsort(-scores, axis=1)
    ranked, found = scores[rows[:, None], order], y[rows[:, None], order].cumsum(axis=1)
    # Youden's index times both class sizes: whole numbers, whose ties are exact.
    index = found * y.shape[1] - np.arange(1, y.shape[1] + 1) * found[:, -1:]
    index = np.where(ranked[:, :-1] > ranked[:, 1:], index[:, :-1], 0)
    best = index.argmax(axis=1)
    midway = (ranked[rows, best] + ranked[rows, best + 1]) / 2
    return np.where(index[rows, best] > 0, midway, np.inf)


def _medians(values: Floats) -> Floats:
    """Over subjects, ignoring NaN; faster than nanmedian, and silent where all are missing."""
    ranked = np.sort(values, axis=1)
    count = np.isfinite(values).sum(axis=1, keepdims=True)
    low, high = (np.take_along_axis(ranked, i, axis=1) for i in ((count - 1) // 2, count // 2))
    return low / 2 + high / 2
