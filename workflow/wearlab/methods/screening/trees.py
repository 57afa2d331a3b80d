"""Gini trees (Breiman et al., 1984), compiled: a permutation test grows millions of small ones.

Features are drawn in scikit-learn's order, and impurities are rounded as it rounds them. So ties
fall the same way, and a seed gives the tree of `DecisionTreeClassifier(random_state=seed)`.
"""

from functools import cache
from typing import Any

import numpy as np

from wearlab.arrays import Bools, Floats, Ints
from wearlab.signal.compiled import entry, kernel

_SAME = np.float32(1e-7)  # no cut falls between values as close as this
_LEAF = -1
U: Any = np.uint32  # unsigned indices spare numba its test for negative ones


def case_shares(
    z: Floats, y: Bools, weights: Floats, seeds: list[int], tried: int, fewest_to_split: int
) -> Floats:
    """Return the share of cases in each subject's leaf, as (folds, trees, subjects).

    ``z`` is (folds, features, subjects), and ``y`` (folds, training subjects) labels its first
    subjects. Each tree has a seed and a row of ``weights``. A node tries ``tried`` features.
    """
    x, seen = np.ascontiguousarray(z, np.float32), y.shape[1]
    ranked = np.argsort(x[:, :, :seen]).astype(U)
    shares = np.empty((len(x), len(seeds), x.shape[2]))
    states = np.array([_first_state(seed) for seed in seeds])
    lists = np.empty((x.shape[1] + 1, seen), U), np.empty((2, x.shape[1]), int)
    nodes = np.empty((2 * seen, 2), int), np.empty(2 * seen), np.empty((seen + 1, 4), int)
    labels = np.ascontiguousarray(y, float)
    _grow_all(x, ranked, labels, weights, states, tried, fewest_to_split, *lists, *nodes, shares)
    return shares


@cache
def _first_state(seed: int) -> int:
    return int(np.random.RandomState(seed % 2**32).randint(2**31 - 1)) or 1


@entry
def _grow_all(
    x: Floats,
    ranked: Ints,
    y: Floats,
    weights: Floats,
    states: Ints,
    tried: int,
    fewest: int,
    rows: Ints,
    pool: Ints,
    links: Ints,
    values: Floats,
    stack: Ints,
    shares: Floats,
) -> None:
    """Grow every fold's trees.

    ``rows`` lists the subjects in the order of each feature, with each node's side by side.

    A node's ``links`` are its feature and its right child; the left one follows it. Its value is
    its cut or, in a leaf, the share of cases.
    """
    for fold in range(len(x)):
        own, labels = x[fold], y[fold]
        for tree in range(len(weights)):
            weight, state = weights[tree], states[tree]
            for feature in range(len(own)):
                pool[0, feature], drawn = feature, 0
                for row in ranked[fold, feature]:
                    rows[feature, U(drawn)] = row
                    drawn += weight[row] > 0
            node = 0
            waiting = _push(stack, 0, 0, drawn, 0, 0)
            while waiting:
                waiting -= 1
                start, end, constant = stack[waiting, 0], stack[waiting, 1], stack[waiting, 2]
                links[stack[waiting, 3], 1] = node  # the right child comes last, and stays
                total = cases = 0.0
                for row in rows[0, start:end]:
                    total, cases = total + weight[row], cases + weight[row] * labels[row]
                feature, middle, values[node] = _LEAF, 0, cases / total
                if end - start >= fewest and 0 < cases < total:
                    members = rows, start, end, labels, weight, total, cases
                    feature, middle, constant, state = _best_split(
                        own, members, pool, constant, tried, state
                    )
                links[node, 0] = feature
                if feature != _LEAF:
                    values[node] = _divide(own[feature], rows, feature, start, middle, end)
                    waiting = _push(stack, waiting, middle, end, constant, node)
                    waiting = _push(stack, waiting, start, middle, constant, node)
                node += 1
            for subject in range(own.shape[1]):
                node = 0
                while links[node, 0] != _LEAF:
                    goes_left = own[links[node, 0], subject] <= values[node]
                    node = node + 1 if goes_left else links[node, 1]
                shares[fold, tree, subject] = values[node]


@kernel()
def _push(stack: Ints, at: int, start: int, end: int, constant: int, parent: int) -> int:
    stack[at, 0], stack[at, 1], stack[at, 2], stack[at, 3] = start, end, constant, parent
    return at + 1


@kernel()
def _best_split(x: Floats, members: Any, pool: Ints, known: int, tried: int, state: int) -> Any:
    """Draw features without replacement, and go on until one has been found that varies.

    ``pool[0]`` begins with the ``known`` features that are constant in the parent, whose order
    ``pool[1]`` keeps. Returns the feature, its cut's place, the constant count and the state.
    """
    rows, start, end = members[:3]
    features, undrawn = pool[0], len(x)
    best, chosen, middle, draws, redrawn, found = -np.inf, _LEAF, 0, 0, 0, 0
    while undrawn > known + found and (draws < tried or draws <= found + redrawn):
        state ^= (state << 13) & 0xFFFFFFFF  # Marsaglia's xorshift
        state ^= state >> 17
        state ^= (state << 5) & 0xFFFFFFFF
        at = redrawn + int(U(state & 0x7FFFFFFF) % U(undrawn - found - redrawn))
        at, draws = at if at < known else at + found, draws + 1
        feature = features[at]
        if at < known:
            to, redrawn = redrawn, redrawn + 1
        elif x[feature, rows[feature, end - 1]] <= x[feature, rows[feature, start]] + _SAME:
            to, found = known + found, found + 1
        else:
            to = undrawn = undrawn - 1
            purity, place = _best_cut(x[feature], rows[feature, start:end], members)
            if purity > best:
                best, chosen, middle = purity, feature, start + place
        features[at], features[to] = features[to], feature
    for at in range(known + found):
        if at < known:
            features[at] = pool[1, at]
        pool[1, at] = features[at]
    return chosen, middle, known + found, state


@kernel()
def _best_cut(x: Floats, rows: Ints, members: Any) -> tuple[float, int]:
    """Return minus the least weighted Gini impurity of a cut, and the size of its left side.

    Of equal cuts, the first is taken.
    """
    y, weight, total, cases = members[3:]
    best, place, left, left_cases = -np.inf, 0, 0.0, 0.0
    for i in range(len(rows) - 1):
        row = rows[i]
        left, left_cases = left + weight[row], left_cases + weight[row] * y[row]
        purity = -_impurity(total - left, cases - left_cases) - _impurity(left, left_cases)
        better = (purity > best) & (x[rows[U(i + 1)]] > x[row] + _SAME)
        best, place = purity if better else best, i + 1 if better else place
    return best, place


@kernel()
def _impurity(total: float, cases: float) -> float:
    return total * (1 - ((total - cases) * (total - cases) + cases * cases) / (total * total))


@kernel()
def _divide(x: Floats, rows: Ints, feature: int, start: int, middle: int, end: int) -> float:
    """Move the left side's subjects to the front of each list, in order, and return the cut."""
    last_left, spare = x[rows[feature, middle - 1]], rows[-1]
    cut = np.float64(last_left) / 2 + np.float64(x[rows[feature, middle]]) / 2
    for other in range(len(rows) - 1):
        listed, left, right = rows[other, start:end], 0, 0
        for row in listed:
            listed[U(left)] = spare[U(right)] = row
            left, right = left + (x[row] <= last_left), right + (x[row] > last_left)
        for i in range(right):
            listed[U(left + i)] = spare[i]
    return cut
