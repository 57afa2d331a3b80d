"""The most likely path through the bins of a spectrogram."""

import numpy as np

from wearlab.arrays import Bools, Floats, Ints
from wearlab.signal.compiled import entry, kernel


def forward_scores(emissions: Floats, usable: Bools, steps: Floats, resumes: Floats) -> Floats:
    """Return the log probability of the best path that ends in each bin, less the best of all.

    ``emissions`` (windows, bins) are log likelihoods. ``steps[i, j]`` is the log probability of
    going from bin i to bin j, and ``resumes`` is the same across unusable windows. A row depends
    on no later one.
    """
    scores = np.zeros(emissions.shape, np.float32)
    _forward(emissions, np.flatnonzero(usable), steps, resumes, scores)
    return scores


def trace_back(scores: Floats, usable: Bools, steps: Floats, resumes: Floats) -> Ints:
    """Return the best path: one bin per window, or -1 where it is not usable."""
    path, rows = np.full(len(usable), -1), np.flatnonzero(usable)
    if len(rows):
        path[rows[-1]] = scores[rows[-1]].argmax()
        _backward(scores, rows, steps, resumes, path)
    return path


@entry
def _forward(emissions: Floats, rows: Ints, steps: Floats, resumes: Floats, scores: Floats) -> None:
    last = -1
    for row in rows:
        score, best = scores[row], -np.inf
        if last >= 0:
            _advance(scores[last], steps if last == row - 1 else resumes, score)
        for k in range(len(score)):
            score[k] += emissions[row, k]
            best = max(best, score[k])
        for k in range(len(score)):
            score[k] -= best
        last = row


@entry
def _backward(scores: Floats, rows: Ints, steps: Floats, resumes: Floats, path: Ints) -> None:
    """Fill in the path.

    Finding each predecessor again costs less than recording one for every bin.
    """
    for n in range(len(rows) - 1, 0, -1):
        row, later = rows[n - 1], rows[n]
        moves, best, path[row] = steps if later == row + 1 else resumes, -np.inf, 0
        for k in range(len(moves)):
            score = scores[row, k] + moves[k, path[later]]
            if score > best:
                best, path[row] = score, k


@kernel("fast")
def _advance(before: Floats, moves: Floats, after: Floats) -> None:
    for j in range(len(after)):
        after[j] = -1e30
    for i in range(len(before)):
        score = before[i]
        for j in range(len(after)):
            after[j] = max(after[j], score + moves[i, j])
