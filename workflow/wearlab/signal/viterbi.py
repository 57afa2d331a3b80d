"""The most likely path through the bins of a spectrogram."""

import numpy as np
from numba import njit

from wearlab.arrays import Bools, Floats, Ints


@njit(cache=True)
def best_path(
    emissions: Floats, weight: float, usable: Bools, steps: Floats, resumes: Floats
) -> Ints:
    """One bin per window, or -1 where it is not usable.

    ``weight * emissions`` (windows, bins) are log likelihoods. ``steps[i, j]`` is the log
    probability of going from bin i to bin j, and ``resumes`` is the same across unusable windows.
    """
    rows = np.flatnonzero(usable)
    bins = emissions.shape[1]
    scores = np.zeros((len(rows), bins), np.float32)
    for n, row in enumerate(rows):
        if n:
            _advance(scores[n - 1], steps if usable[row - 1] else resumes, scores[n])
        for k in range(bins):
            scores[n, k] += weight * emissions[row, k]
        scores[n] -= scores[n].max()  # or single precision would run out on a long recording

    # Finding each predecessor again costs less than recording one for every bin.
    path = np.full(len(usable), -1)
    for n in range(len(rows) - 1, -1, -1):
        if n == len(rows) - 1:
            path[rows[n]] = scores[n].argmax()
        else:
            moves = steps if usable[rows[n] + 1] else resumes
            path[rows[n]] = (scores[n] + moves[:, path[rows[n + 1]]]).argmax()
    return path


@njit(cache=True, fastmath=True)
def _advance(before: Floats, moves: Floats, after: Floats) -> None:
    after[:] = -1e30
    for i in range(len(before)):
        score = before[i]
        for j in range(len(after)):
            after[j] = max(after[j], score + moves[i, j])
