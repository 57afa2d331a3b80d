"""Folds of whole subjects, as the labels that scikit-learn's ``PredefinedSplit`` takes."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from wearlab.arrays import Ints


def deal(subjects: pd.Series, folds: int, order: Callable[[str], Any] = str) -> Ints:
    """Each row's fold. Unlike ``GroupKFold``'s, it does not move with a subject's count of rows."""
    return pd.Index(sorted(set(subjects), key=order)).get_indexer(pd.Index(subjects)) % folds
