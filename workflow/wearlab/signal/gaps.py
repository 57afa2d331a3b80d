"""Missing or stuck samples: finding and bridging them."""

import numpy as np

from wearlab.arrays import Bools, Floats, Ints


def runs(mask: Bools) -> tuple[Ints, Ints]:
    """Return the first index and one-past-last index of each run of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def hold_last(values: Floats) -> Floats:
    """Replace each non-finite value along axis 0 with the last finite one.

    It looks only backwards, so causal methods stay causal. Values before the first finite one take
    that one, and a channel with none becomes NaN.
    """
    finite = np.isfinite(values)
    if finite.all():
        return values
    filled = np.array(values, dtype=float).reshape(len(values), -1)
    for column, known in zip(filled.T, finite.reshape(filled.shape).T, strict=True):
        if known.any():
            source = np.where(known, np.arange(len(known)), known.argmax())
            column[:] = column[np.maximum.accumulate(source)]
        else:
            column[:] = np.nan
    return filled.reshape(values.shape)


def stuck(values: Floats, least: float, grace: int = 0) -> Bools:
    """Mark runs of one value of at least ``least`` steps, less their first ``grace`` samples."""
    marked = np.zeros(len(values), dtype=bool)
    firsts, lasts = runs(values[1:] == values[:-1])
    long = lasts - firsts >= least
    for first, last in zip(firsts[long], lasts[long], strict=True):
        marked[first + grace : last + 1] = True
    return marked


def bridged(values: Floats, gaps: Bools) -> Floats:
    """Return one channel with straight lines across its gaps."""
    if gaps.all() or not gaps.any():
        return values
    filled = values.copy()
    filled[gaps] = np.interp(np.flatnonzero(gaps), np.flatnonzero(~gaps), values[~gaps])
    return filled
