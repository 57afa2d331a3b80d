"""One score for each subject, from which to draw an ROC curve.

Scores from different folds cannot be compared: holding out a case leaves fewer cases to learn
from, which lowers its score. So every two subjects are compared by one model that saw neither, and
a subject's score is its wins less its losses. This is the tournament leave-pair-out of Montoya
Perez et al. (2019).
"""

import numpy as np

from wearlab.arrays import Bools, Floats


def net_wins(scores: Floats, wanted: Bools) -> Floats:
    """Return each subject's wins less its losses, in the pairs that the square ``wanted`` marks."""
    return np.asarray((np.sign(scores[:, None] - scores) * wanted).sum(axis=1))
