"""A recording of any length, a few hours at a time: docs/limits.md.

A method runs on each block as on a short recording, and its answers in the margins are dropped.
Where there are no samples there are no blocks.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import astuple, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats, Ints
from wearlab.signal.grid import check_size, grid_rows
from wearlab.signal.spill import pieces, release
from wearlab.signal.windows import (
    MOST_WINDOWS,
    check_count,
    covered_s,
    to_samples,
    window_count,
)

WHOLE_S = 3600.0  # a recording up to this long is one block, gaps and all
BLOCK_S = 3 * 3600.0
BLOCK_SAMPLES = 3_000_000  # shortens the blocks of a fast sensor
MARGIN_S = 600.0  # beyond the longest context of any built-in method, which is 480 s
BREAK_S = 300.0  # no block spans a longer gap
UNLISTED_GAP_S = 86_400.0  # a longer gap gets no rows
MISSING = "missing samples"
_PAD_S = 30.0  # of a gap, so that a method sees where the samples end
_MOST_LEAD_S = 120.0


@dataclass(frozen=True)
class Block:
    """What to read, and the part of it to keep answers for, in seconds from the signal's start."""

    start_s: float
    end_s: float
    own_start_s: float
    own_end_s: float

    def owns(self, time_s: Floats) -> Any:
        return (time_s >= self.own_start_s) & (time_s < self.own_end_s)

    def shifted(self, by_s: float) -> "Block":
        return Block(*(time_s + by_s for time_s in astuple(self)))


@dataclass(frozen=True)
class LongSignal:
    """Evenly spaced samples, NaN where missing, that are read only when asked for."""

    rate_hz: float
    length: int
    rows: Callable[[int, int], Floats]  # from a first sample to before a last: (n, channels)
    spans_s: Callable[[], Floats]  # (n, 2): where it has samples

    @classmethod
    def of_array(cls, values: Floats, rate_hz: float) -> "LongSignal":
        return cls(rate_hz, len(values), lambda a, b: values[a:b], lambda: _known(values, rate_hz))

    @classmethod
    def of_samples(
        cls, time_s: Floats, values: Floats, rate_hz: float, start_s: float, end_s: float
    ) -> "LongSignal":
        """Timestamped samples over [start_s, end_s)."""

        def rows(first: int, stop: int) -> Floats:
            found = grid_rows(time_s, values, rate_hz, start_s, first, stop)
            release(time_s, values)
            return found

        length = int(to_samples(end_s - start_s, rate_hz))
        return cls(rate_hz, length, rows, lambda: spans_of(time_s) - start_s)

    @property
    def duration_s(self) -> float:
        return covered_s(self.length, self.rate_hz)

    def whole(self) -> Floats:
        if self.duration_s > WHOLE_S + 1:
            held_s = np.diff(self.spans_s().clip(0, self.duration_s)).sum()
            check_size(self.length, held_s * self.rate_hz)
        return self.rows(0, self.length)

    def read(self, block: Block) -> Floats:
        first, stop = to_samples(np.array([block.start_s, block.end_s]), self.rate_hz)
        return self.rows(min(int(first), self.length), min(int(stop) + 1, self.length))

    def mapped(self, change: Callable[[Floats], Floats]) -> "LongSignal":
        """With each sample changed by itself, as in choosing channels."""
        return replace(self, rows=lambda first, stop: change(self.rows(first, stop)))

    def blocks(
        self,
        window_s: float = 0.0,
        step_s: float = 1.0,
        beside: Iterable[float] = (),
        most_s: float = math.inf,
    ) -> Iterator[Block]:
        """Each starts with a window. ``beside`` holds the rates of signals read along with this."""
        rates_hz = [self.rate_hz, *beside]
        return blocks_of(self.duration_s, self.spans_s, rates_hz, window_s, step_s, most_s)


def blocks_of(
    duration_s: float,
    spans_s: Callable[[], Floats],
    rates_hz: list[float],
    window_s: float = 0.0,
    step_s: float = 1.0,
    most_s: float = math.inf,
    margin_s: float = MARGIN_S,
) -> Iterator[Block]:
    """The one scheme of blocks. The first of ``rates_hz`` decides how long they may be."""
    if duration_s <= WHOLE_S + 1:
        yield Block(0.0, duration_s, 0.0, math.inf)
        return
    longest_s = max(BLOCK_SAMPLES // rates_hz[0], MARGIN_S)
    block_s = min(BLOCK_S, most_s, longest_s)
    margin_s = max(min(margin_s, longest_s), 4 * window_s)
    for first_s, last_s in _padded(spans_s(), duration_s, window_s, BREAK_S):
        for own_s in np.arange(first_s, last_s, block_s).tolist():
            start_s = _on_a_sample(max(own_s - margin_s, first_s), step_s, rates_hz)
            end_s = min(own_s + block_s + window_s + margin_s, last_s)
            yield Block(start_s, end_s, own_s, min(own_s + block_s, last_s))


def by_windows(
    measure: Callable[[Block], pd.DataFrame],
    blocks: Iterable[Block],
    windows: Ints,
    window_s: float,
    step_s: float,
    otherwise: Mapping[str, Any],
) -> pd.DataFrame:
    """A row for each of the numbered ``windows``, with ``start_s`` and ``end_s``.

    ``measure`` gives a block's windows in order. ``otherwise`` names the columns to keep, with
    their values in a window that no block holds.
    """
    starts_s = windows * float(step_s)
    columns = {
        name: np.full(len(windows), value, object if isinstance(value, str) else float)
        for name, value in otherwise.items()
    }
    for block in blocks:
        table, first = measure(block), round(block.start_s / step_s)
        rows = np.arange(*np.searchsorted(windows, [first, first + len(table)]))
        rows = rows[block.owns(starts_s[rows])]
        for name, column in columns.items():
            column[rows] = table[name].to_numpy()[windows[rows] - first]
    return pd.DataFrame({"start_s": starts_s, "end_s": starts_s + window_s} | columns)


def listed_windows(
    spans_s: Callable[[], Floats], duration_s: float, window_s: float, step_s: float
) -> Ints:
    """The numbers of the windows that get a row: all but those deep in a very long gap."""
    count = window_count(duration_s, window_s, step_s)
    ranges = np.array([[0, count]])
    for gap_s in (UNLISTED_GAP_S, BREAK_S) if duration_s > UNLISTED_GAP_S else ():
        held_s = np.vstack([[0, 0], spans_s(), [duration_s, duration_s]])
        ranges = np.ceil(_padded(held_s, duration_s, window_s, gap_s) / step_s).clip(0, count)
        if np.diff(ranges).sum() <= MOST_WINDOWS:
            break
    check_count(int(np.diff(ranges).sum()))
    return np.concatenate([np.arange(int(first), int(stop)) for first, stop in ranges])


def spans_of(time_s: Floats, gap_s: float = BREAK_S) -> Floats:
    """(n, 2): the first and last time of each run of samples between long gaps."""
    return joined_spans(np.vstack([_runs(piece, gap_s) for piece in pieces(time_s)]), gap_s)


def joined_spans(spans_s: Floats, gap_s: float = BREAK_S) -> Floats:
    """In order, with those that are at most ``gap_s`` apart made one."""
    spans_s = spans_s[np.argsort(spans_s[:, 0])]
    ends_s = np.maximum.accumulate(spans_s[:, 1])
    opens = spans_s[:, 0] - np.append(-np.inf, ends_s)[:-1] > gap_s
    return np.column_stack([spans_s[opens, 0], ends_s[np.roll(opens, -1)]])


def _runs(time_s: Floats, gap_s: float = BREAK_S) -> Floats:
    opens = np.diff(time_s, prepend=-np.inf) > gap_s
    return np.column_stack([time_s[opens], time_s[np.roll(opens, -1)]])


def _known(values: Floats, rate_hz: float) -> Floats:
    found, first = [], 0
    for piece in pieces(values):
        found.append(_runs((first + np.flatnonzero(np.isfinite(piece).any(axis=1))) / rate_hz))
        first += len(piece)
    return joined_spans(np.vstack(found))


def _padded(spans_s: Floats, duration_s: float, window_s: float, gap_s: float) -> Floats:
    pad_s = window_s + _PAD_S
    within_s = spans_s[(spans_s[:, 1] >= 0) & (spans_s[:, 0] <= duration_s)]
    joined_s = joined_spans(within_s, max(gap_s, 2 * pad_s))
    return (joined_s + np.array([-pad_s, pad_s])).clip(0, duration_s)


def _on_a_sample(latest_s: float, step_s: float, rates_hz: list[float]) -> float:
    """The start of a window shortly before, chosen so that each window keeps its own samples.

    It lies as nearly as can be on a sample of each signal and, for the methods that resample or
    have frames of their own, on an even second and a whole minute.
    """
    last = math.floor(latest_s / step_s)
    starts_s = np.arange(last, max(last - int(_MOST_LEAD_S / step_s), 0) - 1, -1) * float(step_s)
    past = (np.outer(starts_s, [*rates_hz, 1 / 2, 1 / 60]) + 1e-6) % 1
    past[:, -1] *= 1e-3
    return float(starts_s[np.argmin(past.sum(axis=1).round(7))])
