"""Scoring detected beats against annotated ones."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wearlab.arrays import Floats, as_floats, positive
from wearlab.errors import InputError

_ROUNDING_S = 1e-9  # keeps a beat exactly one tolerance away from matching by chance of rounding


@dataclass(frozen=True)
class BeatMatch:
    """Counts of a one-to-one matching. A share with nothing to count is NaN."""

    true_positives: int
    false_positives: int
    false_negatives: int
    errors_s: Floats  # detected minus annotated, for each true positive

    @property
    def sensitivity(self) -> float:
        return _share(self.true_positives, self.false_negatives)

    @property
    def precision(self) -> float:
        return _share(self.true_positives, self.false_positives)

    @property
    def f1(self) -> float:
        return _share(2 * self.true_positives, self.false_positives + self.false_negatives)


def match_beats(
    detected_s: ArrayLike, annotated_s: ArrayLike, tolerance_s: float = 0.15
) -> BeatMatch:
    """Pair as many beats as the tolerance allows, each once, with the least total timing error."""
    detected, annotated = _times(detected_s, "detected_s"), _times(annotated_s, "annotated_s")
    reach_s = positive(tolerance_s, "tolerance_s") + _ROUNDING_S
    firsts = np.searchsorted(detected, annotated - reach_s).tolist()
    stops = np.searchsorted(detected, annotated + reach_s, side="right").tolist()

    # Some best matching has no crossed pairs, so this is a sequence alignment in a narrow band.
    # best[j] is the best matching that uses only the first j detections, as
    # (pairs, minus the total error, linked list of errors).
    best: list[tuple[int, float, tuple]] = [(0, 0.0, ())]
    for mark_s, first, stop in zip(annotated.tolist(), firsts, stops, strict=True):
        best += [best[-1]] * (stop + 1 - len(best))
        before = best[first:stop]
        for j, (pairs, closeness, chain) in enumerate(before, first):
            error_s = float(detected[j]) - mark_s
            paired = (pairs + 1, closeness - abs(error_s), (error_s, chain))
            best[j + 1] = max(best[j + 1], best[j], paired, key=lambda option: option[:2])

    pairs, _, chain = best[-1]
    errors_s = np.empty(pairs)
    for k in reversed(range(pairs)):
        errors_s[k], chain = chain
    return BeatMatch(pairs, len(detected) - pairs, len(annotated) - pairs, errors_s)


def pool_matches(matches: list[BeatMatch]) -> BeatMatch:
    """Pool several recordings' matches, so that every beat weighs the same."""
    return BeatMatch(
        sum(match.true_positives for match in matches),
        sum(match.false_positives for match in matches),
        sum(match.false_negatives for match in matches),
        np.concatenate([np.empty(0), *(match.errors_s for match in matches)]),
    )


def _times(values: ArrayLike, name: str) -> Floats:
    times = as_floats(values, name)
    if times.ndim != 1 or not np.isfinite(times).all():
        raise InputError(f"{name} is not a list of finite times", "Pass one time per beat.")
    return np.sort(times)


def _share(right: int, wrong: int) -> float:
    return right / (right + wrong) if right + wrong else math.nan
