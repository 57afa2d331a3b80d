"""Repair only the beats that a fault explains better than the wearer's own variability does.

First the likeliest account of the series as true, missed, extra and misplaced beats; then an
autoregressive model of the rhythm finds smaller displacements and places every repaired beat.
"""

from itertools import product
from math import factorial, log

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import sparse
from scipy.ndimage import maximum_filter1d
from scipy.sparse.linalg import spsolve

from wearlab.arrays import Bools, Floats, Ints
from wearlab.methods.hrv.rr_series import Intervals, running_median, running_spread

# Set by hand on the MIT-BIH records that the study of simulated damage also scores.
_WIDEST = 4  # a repair turns up to this many intervals into up to this many
_TAILS = 4  # Student's degrees of freedom: true rhythms have outliers too
_LEAST_SPREAD = 0.015  # of the interval
_IRREGULAR = 0.08  # a spread, as a share of the interval
_SPREAD_BEATS = 91
_FIRST_RATE = 0.02  # of each kind of fault, in the first pass
_PRIOR_BEATS = 100  # the weight of the prior rate in later passes
_PRIOR_RATE = 0.003  # of each kind of fault
_BURST = 0.1  # the chance that a fault takes in one more beat
_ORDER = 6
_LEAST_SHIFT = 0.03  # of the interval
_SHIFT_SDS = (5.5, 4.0)  # to find the first displaced beats; and more, once they prove common
_COMMON = 0.01
_PASS_BEATS = (21, 9, 9)  # the running median's length in each pass
_USUAL_BEATS = 21  # the length of the running median for the usual interval
_SEESAW_BEATS = 7  # the length of the one against which two intervals must cancel
_APART_BEATS = 5  # in each round, only the most displaced of this many beats is moved
_SPREAD_GROWTH = 0.75  # a power of the number of intervals, as neighbours are partly correlated
_IRREGULAR_POWER = 4
_MOST_MISS = 0.3  # the share by which repaired intervals may miss the usual one
_MOST_SHIFT = 0.45  # of the usual interval: the furthest that a beat is moved
_ROUNDS = 4
_SEESAW = 1.2  # of the shift: how far two intervals may fail to cancel
_CLIP_SDS = 3  # deviations are clipped here before the autoregression is fitted
_BEATS_A_LAG = 15  # the autoregression needs this many beats for each of its lags


def repair(series: Intervals) -> list[Floats]:
    rr_s, opens, placed = recount(series)
    rr_s = reposition(rr_s, opens, placed)
    return np.split(rr_s, np.flatnonzero(opens)[1:])


def recount(series: Intervals) -> tuple[Floats, Bools, Bools]:
    """Return the repaired intervals, which open a run, and which end on a beat that we placed.

    Each pass learns the usual interval, its spread and how common each fault is from the last.
    """
    rr_s, source = series.rr_s, np.arange(len(series.rr_s))
    rates = np.full(3, _FIRST_RATE)
    ends_s = np.concatenate([[0], np.cumsum(series.rr_s)])
    for beats in _PASS_BEATS:
        usual_s = running_median(rr_s, beats)
        spread_s = running_spread(rr_s - _median_of_neighbours(rr_s, beats), _SPREAD_BEATS)
        spread_s = np.maximum(spread_s, _LEAST_SPREAD * usual_s)
        local = (np.interp(np.arange(len(series.rr_s)), source, x) for x in (usual_s, spread_s))
        first, taken, made = _cheapest(*_costs(series, rates, *local))
        source = np.repeat(first, made)
        rr_s = np.repeat((ends_s[first + taken] - ends_s[first]) / made, made)
        faults = [made > taken, made < taken, (made == taken) & (made > 1)]
        rates = (np.sum(faults, axis=1) + _PRIOR_BEATS * _PRIOR_RATE) / (len(rr_s) + _PRIOR_BEATS)
    leads = np.diff(source, prepend=-1) > 0
    return rr_s, series.opens[source] & leads, np.append(~leads[1:], False)


def _median_of_neighbours(rr_s: Floats, beats: int) -> Floats:
    windows = sliding_window_view(np.pad(rr_s, beats // 2, mode="reflect"), beats)
    return np.median(np.delete(windows, beats // 2, axis=1), axis=1)


def _costs(
    series: Intervals, rates: Floats, usual_s: Floats, spread_s: Floats
) -> tuple[Floats, Ints]:
    """Return the least negative log-likelihood of each span, and its likeliest count of beats.

    Both are indexed by the span's first interval and its length.
    """
    count = len(series.rr_s)
    costs = np.full((count, _WIDEST, _WIDEST), np.inf)
    ends_s, run = np.concatenate([[0], np.cumsum(series.rr_s)]), np.cumsum(series.opens)
    # The wide spread of an irregular rhythm already takes in its outliers.
    tails = _TAILS + (spread_s / usual_s / _IRREGULAR) ** _IRREGULAR_POWER
    for taken, made in product(range(1, _WIDEST + 1), repeat=2):
        first = np.arange(count - taken + 1)
        middle = first + taken // 2
        span_s = np.maximum(ends_s[first + taken] - ends_s[first], 1e-9)
        miss_s = span_s - made * usual_s[middle]
        scale_s = spread_s[middle] * made**_SPREAD_GROWTH
        cost = (tails[middle] + 1) / 2 * np.log1p((miss_s / scale_s) ** 2 / tails[middle])
        cost += np.log(scale_s) + 1
        # A false beat may fall anywhere in the span.
        cost += (taken - 1) * np.log(span_s) - log(factorial(taken - 1))
        allowed = run[first] == run[first + taken - 1]
        if (taken, made) != (1, 1):
            rate = rates[0 if made > taken else 1 if made < taken else 2]
            cost -= log(rate) + (max(taken, made) - 2) * log(_BURST)
            allowed &= np.abs(miss_s) < _MOST_MISS * made * usual_s[middle]
        costs[first[allowed], taken - 1, made - 1] = cost[allowed]
    return costs.min(axis=2), costs.argmin(axis=2) + 1


def _cheapest(costs: Floats, made: Ints) -> tuple[Ints, Ints, Ints]:
    """Cover the series at least cost.

    Each span has a first interval, a number taken and a number made.
    """
    count = len(costs)
    best, last = [0.0] + [np.inf] * (count + _WIDEST), [1] * (count + _WIDEST + 1)
    for first, row in enumerate(costs.tolist()):
        for span, cost in enumerate(row, 1):
            if best[first] + cost < best[first + span]:
                best[first + span], last[first + span] = best[first] + cost, span
    edges = [count]
    while edges[-1]:
        edges.append(edges[-1] - last[edges[-1]])
    firsts, taken = np.array(edges[:0:-1]), np.diff(edges[::-1])
    return firsts, taken, made[firsts, taken - 1]


def reposition(rr_s: Floats, opens: Bools, placed: Bools) -> Floats:
    """Move placed and displaced beats to where the rhythm expects them."""
    usual_s = running_median(rr_s, _USUAL_BEATS)
    movable = np.append(~opens[1:], False)
    count, new_s, found = len(rr_s), rr_s, 0
    delay = sparse.diags([1.0, -1.0], [0, -1], shape=(count, count))  # a beat's, on the intervals
    for _ in range(_ROUNDS):
        whiten = _whitener(new_s - usual_s, opens)
        effect = (whiten @ delay).tocsc()
        normal = (effect.T @ effect).tocsc()
        pull_s = -(effect.T @ (whiten @ (rr_s - usual_s)))
        new_s = rr_s + delay @ _solved(normal, pull_s, placed, usual_s)
        shift_s = effect.T @ (whiten @ (new_s - usual_s)) / np.maximum(normal.diagonal(), 1e-9)
        size_s = np.abs(shift_s) * movable
        sds = _SHIFT_SDS[bool(found > _COMMON * count)]
        limit_s = np.maximum(sds * running_spread(shift_s, _SPREAD_BEATS), _LEAST_SHIFT * usual_s)
        displaced = (size_s > limit_s) & (size_s == maximum_filter1d(size_s, _APART_BEATS))
        displaced &= _is_seesaw(new_s - running_median(new_s, _SEESAW_BEATS), shift_s) & ~placed
        placed, found = placed | displaced, found + int(displaced.sum())
        new_s = rr_s + delay @ _solved(normal, pull_s, placed, usual_s)
    return new_s if (new_s > 0).all() else rr_s


def _is_seesaw(deviation_s: Floats, shift_s: Floats) -> Bools:
    """Tell where one interval loses what the next gains, as a displaced beat makes it.

    A true pause does not do that.
    """
    return np.abs(deviation_s + np.roll(deviation_s, -1)) < _SEESAW * np.abs(shift_s)


def _solved(normal: sparse.csc_matrix, pull_s: Floats, free: Bools, usual_s: Floats) -> Floats:
    """Return the least-squares delays of the ``free`` beats."""
    delays_s, at = np.zeros(len(free)), np.flatnonzero(free)
    if len(at):
        delays_s[at] = spsolve(normal[at][:, at] + 1e-6 * sparse.eye(len(at)), pull_s[at])
    return delays_s.clip(-_MOST_SHIFT * usual_s, _MOST_SHIFT * usual_s)


def _whitener(deviation_s: Floats, opens: Bools) -> sparse.csr_matrix:
    """Return the matrix from deviations to a robust autoregression's residuals.

    It never reaches across a gap.
    """
    count, run = len(deviation_s), np.cumsum(opens)
    limit_s = _CLIP_SDS * running_spread(deviation_s, _SPREAD_BEATS) + 1e-3
    tamed_s = deviation_s.clip(-limit_s, limit_s)
    order = min(_ORDER, count // _BEATS_A_LAG)
    lags = range(1, order + 1)
    joined = [run[lag:] == run[:-lag] for lag in lags]
    past_s = np.zeros((count, order))
    for lag, same in zip(lags, joined, strict=True):
        past_s[lag:, lag - 1] = tamed_s[:-lag] * same
    weights = np.linalg.lstsq(past_s, tamed_s, rcond=None)[0]
    bands = [np.ones(count), *(-w * same for w, same in zip(weights, joined, strict=True))]
    return sparse.diags(bands, [0, *(-lag for lag in lags)], format="csr")
