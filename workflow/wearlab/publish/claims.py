"""Evidence on a paper's claim, and the verdict that the claim's rule gives it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from wearlab.publish.sentences import Comparison, Row

REPRODUCED = "reproduced"
SUPPORTED = "supported"
CONTRADICTED = "contradicted"
INCONCLUSIVE = "inconclusive"
NOT_TESTABLE = "not testable here"

REPRODUCED_WITHIN = 0.05  # ours: of the published figure

Interval = tuple[float, float]
Range = Mapping[str, float]  # what a part asserts: `above` one limit, `below` another, or both
NO_INTERVAL = (np.nan, np.nan)


@dataclass(frozen=True)
class Evidence:
    claim: str  # its key in claims.toml
    measured: str  # a sentence
    n: int | None  # people, not windows or clips
    intervals: Mapping[str, Interval] = field(default_factory=dict)  # 95%, by part
    testable: bool = True  # false where the data or the method cannot bear on the claim
    tables: tuple[Comparison, ...] = ()  # the figures behind the sentence
    stands_in: bool = False  # its sensor, site or task is not the one that the claim `needs`
    # Each of our figures with the published one, where the data and method are the paper's own.
    repeated: tuple[tuple[float, float], ...] = ()


Claims = Iterator[Evidence]


def of_part(interval: Interval, asserted: Range) -> str:
    """An interval that touches a limit, or is missing, decides nothing."""
    (low, high), above, below = interval, asserted.get("above"), asserted.get("below")
    above, below = -np.inf if above is None else above, np.inf if below is None else below
    if above < low and high < below:
        return SUPPORTED
    return CONTRADICTED if high < above or below < low else INCONCLUSIVE


def of_parts(verdicts: Iterable[str]) -> str:
    """A claim needs all of its parts."""
    found = set(verdicts)
    if CONTRADICTED in found:
        return CONTRADICTED
    return SUPPORTED if found == {SUPPORTED} else INCONCLUSIVE


def of_studies(verdicts: Iterable[str]) -> str:
    """Of one part: what the decisive studies say, unless they disagree."""
    decisive = set(verdicts) - {INCONCLUSIVE}
    return decisive.pop() if len(decisive) == 1 else INCONCLUSIVE


def is_reproduced(repeated: tuple[tuple[float, float], ...]) -> bool:
    """Whether there are figures from the paper's own data, and each is near the published one."""
    near = [abs(ours - theirs) <= REPRODUCED_WITHIN * abs(theirs) for ours, theirs in repeated]
    return bool(near) and all(near)


def by_our_method(error: Interval) -> Interval:
    """Our method can show that a sensor gives a small error, but not that the paper's is large."""
    return 0.0, error[1]


def ends(row: Row, stem: str) -> Interval:
    low, high = row[f"{stem}_low"], row[f"{stem}_high"]
    return NO_INTERVAL if pd.isna(low) or pd.isna(high) else (low, high)


def less(row: Row, baseline: Row, column: str) -> Interval:
    """Of a difference that has no paired interval: from end to far end, which errs wide.

    A baseline that is the same for everybody has no interval, and its value serves as both ends.
    """
    (low, high), other = ends(row, column), ends(baseline, column)
    other_low, other_high = [baseline[column]] * 2 if np.isnan(other[0]) else other
    return low - other_high, high - other_low


def spanning(intervals: Iterable[Interval]) -> Interval:
    """One that decides only where all of these agree."""
    every = list(intervals)
    return (float(np.min(every)), float(np.max(every))) if every else NO_INTERVAL
