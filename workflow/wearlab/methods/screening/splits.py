"""Who is held out together. A group, such as a subject's visits or a site, is never split."""

from collections.abc import Iterator
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wearlab.arrays import Bools, Floats, Ints
from wearlab.errors import InputError

BLOCKS = 7  # of cases and of others: 105 fits, twice what leaving one out costs in our cohorts


def group_numbers(names: ArrayLike) -> Ints:
    """Number the groups from 0 in order of appearance.

    A row without a group is a group of its own.
    """
    numbers = pd.factorize(np.asarray(names, dtype=object))[0]
    return pd.factorize(np.where(without_group(names), -1 - np.arange(len(numbers)), numbers))[0]


def without_group(names: ArrayLike) -> Bools:
    column = pd.Series(np.asarray(names, dtype=object))
    return (column.isna() | column.isin([""])).to_numpy()


def check_groups(y: Bools, groups: Ints) -> None:
    """Refuse groups of which one, held out, would take a whole class with it."""
    for name, members in (("cases", y), ("other subjects", ~y)):
        if len(np.unique(groups[members])) < 2:
            fix = "Each class needs two groups or more, so that one can be held out."
            raise InputError(f"all the {name} are in one group", fix)


def deal(y: Bools, groups: Ints, folds: int | None) -> Ints:
    """Return each row's fold.

    Groups are dealt in order of their share of cases, so folds are alike.
    """
    if folds is None or folds > groups.max():
        return groups
    order = np.lexsort((-np.bincount(groups), _share_of_cases(y, groups)))
    return np.asarray(order.argsort() % folds)[groups]


def held_out_pairs(y: Bools, groups: Ints) -> Iterator[tuple[Ints, Bools]]:
    """Return folds that between them hold out every two subjects together.

    Groups of cases, of others and of both are each dealt into blocks, and a fold is two blocks. It
    comes with a square that marks the pairs that it is to compare. A fold that would leave only
    one class to learn from is skipped.
    """
    shares = _share_of_cases(y, groups)
    kinds = (shares > 0).astype(int) + (shares == 1)
    turns = pd.Series(kinds).groupby(kinds).cumcount().to_numpy()
    blocks, all_cases = (kinds * BLOCKS + turns % BLOCKS)[groups], np.count_nonzero(y)
    for first, second in combinations_with_replacement(np.unique(blocks), 2):
        (held,) = ((blocks == first) | (blocks == second)).nonzero()
        cases_left = all_cases - np.count_nonzero(y[held])
        if len(held) > 1 and 0 < cases_left < len(y) - len(held):
            is_across = blocks[held, None] != blocks[held]
            yield held, ~is_across if first == second else is_across


def _share_of_cases(y: Bools, groups: Ints) -> Floats:
    return np.bincount(groups, y) / np.bincount(groups)
