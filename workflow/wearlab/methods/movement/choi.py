"""Time off the body in an ActiGraph's counts, by the rule of Choi et al. (2011)."""

import numpy as np

from wearlab.arrays import Bools, Floats
from wearlab.signal.gaps import runs

_SPIKE_MIN, _AROUND_SPIKE_MIN = 2, 30


def choi_not_worn(counts: Floats, least_min: int = 90) -> Bools:
    """For each minute, whether it lies in so long a run of zeros.

    A run may hold up to two minutes of counts, if there are none for 30 minutes on either side.
    """
    is_zero = counts == 0
    is_idle = is_zero.copy()
    for first, end in zip(*runs(counts > 0), strict=True):
        before = is_zero[max(first - _AROUND_SPIKE_MIN, 0) : first]
        if end - first <= _SPIKE_MIN and before.all() and is_zero[end:][:_AROUND_SPIKE_MIN].all():
            is_idle[first:end] = True
    not_worn = np.zeros(len(counts), bool)
    for first, end in zip(*runs(is_idle), strict=True):
        not_worn[first:end] = end - first >= least_min
    return not_worn
