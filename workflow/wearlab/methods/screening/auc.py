"""The area under the ROC curve, from pairs of a case and another subject.

Scores from different folds cannot be compared: holding out a case leaves fewer cases to learn
from, which lowers its score. So a pair is compared by one model that saw neither of them, as in
the leave-pair-out estimate of Airola et al. (2011).
"""

import math
from typing import NamedTuple

import numpy as np

from wearlab.arrays import Bools, Floats, Ints


class Pairs(NamedTuple):
    """For each subject: its pairs, those in which the case scored higher, and those that tied."""

    pairs: Ints
    pairs_right: Ints
    pairs_tied: Ints

    @property
    def credit(self) -> Floats:
        return self.pairs_right + self.pairs_tied / 2

    @property
    def auc(self) -> float:
        return float(self.credit.sum() / self.pairs.sum()) if self.pairs.any() else math.nan


def compare(scores: Floats, wanted: Bools) -> Pairs:
    """Compare the pairs that the square ``wanted`` marks, with the case as the row."""
    squares = wanted & np.array([wanted, scores[:, None] > scores, scores[:, None] == scores])
    return Pairs(*(squares.sum(axis=1) + squares.sum(axis=2)))


def roc_curve(y: Bools, pairs: Pairs) -> tuple[Floats, Floats]:
    """Return the false and true positive rates, of a curve whose area is ``pairs.auc``.

    A case is found at the false positive rate that is the share of the others who outscored it,
    and gradually over those that tied with it. For fixed scores this is the usual curve.
    """
    count, right, tied = (column[y & (pairs.pairs > 0)] for column in pairs)
    start, end = (count - right - tied) / count, (count - right) / count
    false = np.unique([0.0, *start, *end, 1.0])[:, None]
    ramp = ((false - start) / np.where(tied > 0, end - start, 1)).clip(0, 1)
    before, after = (np.where(tied > 0, ramp, step) for step in (false > start, false >= start))
    true = np.column_stack([before @ count, after @ count]) / count.sum()
    return false.repeat(2), true.ravel()
