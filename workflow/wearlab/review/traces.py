"""Signals of any length as a few thousand points, in which no peak is lost."""

from collections import OrderedDict

import numpy as np

from wearlab.arrays import Floats
from wearlab.recording.trial import Span
from wearlab.store.signals import Store
from wearlab.store.tables import StoredStream

BINS = 1200  # across the view: about one for each pixel
_OUTLINE_SAMPLES = 256  # in each bin of a stream's outline
_MOST_BYTES = 100e6  # of all outlines
_GAP_STEPS = 4

Points = tuple[Floats, Floats]  # times, and values with or without a column for each channel


def extremes(time_s: Floats, values: Floats, bin_s: float) -> Points:
    """The least and the greatest value of each bin, unless that would be no fewer points."""
    firsts = np.flatnonzero(np.diff(np.floor(time_s / bin_s), prepend=-np.inf))
    if 2 * len(firsts) >= len(time_s):
        return time_s, values
    pairs = np.stack([np.fmin.reduceat(values, firsts), np.fmax.reduceat(values, firsts)], axis=1)
    return np.repeat(time_s[firsts], 2), pairs.reshape(-1, *values.shape[1:])


def in_view(time_s: Floats, values: Floats, view_s: Span) -> Points:
    """With one point beyond each edge, so that a line reaches it."""
    first, stop = np.searchsorted(time_s, view_s)
    near = slice(max(first - 1, 0), stop + 1)
    return extremes(time_s[near], values[near], (view_s[1] - view_s[0]) / BINS)


def broken_at_gaps(points: Points, step_s: float, view_s: Span) -> Points:
    """With NaN in each gap, so that no line is drawn across it."""
    time_s, values = points
    longest_s = _GAP_STEPS * max(step_s, (view_s[1] - view_s[0]) / BINS)
    gaps = np.flatnonzero(np.diff(time_s) > longest_s) + 1
    return np.insert(time_s, gaps, time_s[gaps]), np.insert(values, gaps, np.nan, axis=0)


class Traces:
    """A wide view is drawn from a stream's outline, which is kept in memory and never on disk."""

    def __init__(self) -> None:
        self._outlines: OrderedDict[object, Points] = OrderedDict()

    def of(self, store: Store, stream: StoredStream, view_s: Span) -> Points:
        step_s = 1 / stream.rate_hz if stream.rate_hz > 0 else 1.0
        outline_s = _OUTLINE_SAMPLES * step_s
        if view_s[1] - view_s[0] < BINS * outline_s:
            time_s, values = store.read(stream, *view_s)
        else:
            time_s, values = self._outline(store, stream, outline_s)
        return broken_at_gaps(in_view(time_s, values, view_s), step_s, view_s)

    def _outline(self, store: Store, stream: StoredStream, bin_s: float) -> Points:
        name = repr(stream)  # it holds a checksum of the samples
        if name not in self._outlines:
            parts = [extremes(time_s, values, bin_s) for time_s, values in store.pieces(stream)]
            times_s, values = zip(*parts, strict=True)
            while sum(t.nbytes + v.nbytes for t, v in self._outlines.values()) > _MOST_BYTES:
                self._outlines.popitem(last=False)
            self._outlines[name] = np.concatenate(times_s), np.concatenate(values)
        return self._outlines[name]


def listed(values: Floats, decimals: int) -> list[float | None]:
    """For JSON, which has no NaN."""
    cells = values.round(decimals).astype(object)
    cells[~np.isfinite(values)] = None
    return cells.tolist()
