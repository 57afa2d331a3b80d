"""A family of tests, with no interval that claims more than its corrected test."""

import pandas as pd

from wearlab.stats.subjects import ALPHA, holm


def corrected(tests: pd.DataFrame) -> pd.DataFrame:
    """With Holm's ``p_holm``. An interval reaches zero unless that is significant."""
    tests = tests.assign(p_holm=holm(tests.p_value.to_numpy()))
    undecided = tests.p_holm > ALPHA
    tests.loc[undecided, "difference_low"] = tests.difference_low.clip(upper=0)
    tests.loc[undecided, "difference_high"] = tests.difference_high.clip(lower=0)
    return tests


def hopeless(tests: pd.DataFrame, smallest_p: pd.Series) -> pd.Series:
    """Which could not be significant, even if every test gave the smallest p-value that it can."""
    best = holm(smallest_p.where(tests.p_value.notna()).to_numpy())
    return pd.Series(~(best <= ALPHA), tests.index)
