"""Samples that come in dated blocks, made a stream with little memory beyond the stream's own."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wearlab.arrays import Bools, Floats
from wearlab.stream import Stream, timed

SLAB_ROWS = 1 << 18


@dataclass(frozen=True, eq=False)
class Blocks:
    """Runs of evenly spaced samples, in the order that they were written."""

    first_s: Floats
    step_s: Floats
    counts: NDArray[np.int64]


def forwards(blocks: Blocks, rows: NDArray[Any]) -> tuple[Blocks, NDArray[Any], list[str]]:
    """The blocks and their rows without those whose time another block covers, and a note."""
    kept = _in_order(blocks.first_s)
    first_s, step_s = blocks.first_s[kept], blocks.step_s[kept]
    room = np.ceil(np.diff(first_s, append=np.inf) / step_s - 1e-3).clip(1)
    counts = np.zeros_like(blocks.counts)
    counts[kept] = np.minimum(blocks.counts[kept], room)
    if not (dropped := int((blocks.counts - counts).sum())):
        return blocks, rows, []
    lengths = np.column_stack([counts, blocks.counts - counts]).ravel()
    wanted = np.repeat(np.tile([True, False], len(counts)), lengths)
    note = f"{dropped} samples were dropped where the clock repeats or goes back"
    return Blocks(first_s, step_s, counts[kept]), rows[wanted], [note]


def sample_times(blocks: Blocks) -> Floats:
    """Each sample's seconds from the first."""
    ends = np.cumsum(blocks.counts)
    firsts, first_s = ends - blocks.counts, blocks.first_s - blocks.first_s[0]
    time_s = np.empty(ends[-1])
    for begin in range(0, len(time_s), SLAB_ROWS):
        rows = np.arange(begin, min(begin + SLAB_ROWS, len(time_s)))
        block = np.searchsorted(ends, rows, side="right")
        time_s[rows] = first_s[block] + (rows - firsts[block]) * blocks.step_s[block]
    return time_s


def uncopied(
    kind: str, start: pd.Timestamp | None, time_s: Floats, values: Floats, notes: list[str]
) -> Stream:
    """``build`` for rows that are already in order, which it would copy."""
    return replace(timed(kind, time_s, values), start=start, meta={"notes": list(notes)})


def _in_order(first_s: Floats) -> Bools:
    """Of two passes over the same time, the one that costs fewer blocks; of equals, the later."""
    earlier = first_s > np.append(-np.inf, np.maximum.accumulate(first_s)[:-1])
    later = first_s < np.append(np.minimum.accumulate(first_s[::-1])[::-1][1:], np.inf)
    return earlier if earlier.sum() > later.sum() else later
