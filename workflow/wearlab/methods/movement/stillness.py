"""Stretches in which an accelerometer lies as still as on a table, by van Hees's rule.

A window is still if, on at least two of the three axes, the standard deviation is under 13 mg and
the range under 150 mg (van Hees et al. 2013, with the limits of his package GGIR). All of a still
window counts. Ours: the window moves by seconds and not by quarter hours, which finds the edges.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearlab.arrays import Bools, Floats, Ints
from wearlab.methods.movement.intensity import STILL_G, each_second, in_g
from wearlab.signal.gaps import runs

_RANGE_G = 0.15
_LEAST_AXES = 2
_LEAST_KNOWN = 0.9  # of a window's seconds, so that a few lost samples do not end a stretch


@dataclass(frozen=True)
class Seconds:
    """Each second of each axis, as (seconds, 3) in g. They are NaN where samples are missing."""

    mean: Floats
    deviation: Floats
    lowest: Floats
    highest: Floats

    @classmethod
    def of(cls, acc: Floats, rate_hz: float) -> "Seconds":
        acc_g = in_g(acc, rate_hz)
        mean, deviation = each_second(acc_g, rate_hz)
        firsts = (np.arange(len(mean)) * rate_hz).astype(int)
        whole = acc_g[: int(np.ceil(len(mean) * rate_hz))]
        if not len(firsts):
            return cls(mean, deviation, mean, mean)
        lowest, highest = np.fmin.reduceat(whole, firsts), np.fmax.reduceat(whole, firsts)
        return cls(mean, deviation, lowest, highest)

    @property
    def is_known(self) -> Bools:
        return np.asarray(np.isfinite(self.mean).all(axis=1))

    def still_stretches(self, window_s: int) -> tuple[Ints, Ints]:
        """The first second of each run of still windows, and the second after its last."""
        least = round(_LEAST_KNOWN * window_s)
        mean, within, lowest, highest = (
            pd.DataFrame(values).rolling(window_s, min_periods=least)
            for values in (self.mean, self.deviation**2, self.lowest, self.highest)
        )
        variance = mean.var(ddof=0) + within.mean()
        is_quiet = (variance < STILL_G**2) & (highest.max() - lowest.min() < _RANGE_G)
        # A window is filed under its last second, so the first whole one is at window_s - 1.
        is_still = (is_quiet.sum(axis=1) >= _LEAST_AXES).to_numpy()[window_s - 1 :]
        firsts, ends = runs(is_still)
        return firsts, ends + window_s - 1
