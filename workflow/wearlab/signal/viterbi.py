"""The most likely path through the bins of a spectrogram."""

import numpy as np
from numba import njit

from wearlab.arrays import Bools, Floats, Ints


@njit(cache=True)
def forward_scores(emissions: Floats, usable: Bools, steps: Floats, resumes: Floats) -> Floats:
    """The log probability of the best path that ends in each bin, less that of the best of all.

    ``emissions`` (windows, bins) are log likelihoods. ``steps[i, j]`` is the log probability of
    going from bin i to bin j, and ``resumes`` is the same across unusable windows. A row depends
    on no later one.
    """
    scores = np.zeros(emissions.shape, np.float32)
    last = -1
    for row in np.flatnonzero(usable):
        score = scores[row]
        if last >= 0:
            _advance(scores[last], steps if last == row - 1 else resumes, score)
        score += emissions[row]
        score -= score.max()
        last = int(row)
    return scores


@njit(cache=True)
def trace_back(scores: Floats, usable: Bools, steps: Floats, resumes: Floats) -> Ints:
    """One bin per window, or -1 where it is not usable."""
    path = np.full(len(usable), -1)
    later = -1
    for row in np.flatnonzero(usable)[::-1]:
        if later < 0:
            path[row] = scores[row].argmax()
        else:
            # Finding each predecessor again costs less than recording one for every bin.
            moves = steps if later == row + 1 else resumes
            path[row] = (scores[row] + moves[:, path[later]]).argmax()
        later = row
    return path


@njit(cache=True, fastmath=True)
def _advance(before: Floats, moves: Floats, after: Floats) -> None:
    after[:] = -1e30
    for i in range(len(before)):
        score = before[i]
        for j in range(len(after)):
            after[j] = max(after[j], score + moves[i, j])
