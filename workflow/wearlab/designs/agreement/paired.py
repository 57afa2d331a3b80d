"""The difference between two errors on the same trials, tested across subjects."""

import numpy as np
import pandas as pd

from wearlab.designs.rows import Row
from wearlab.stats.subjects import FEWEST_SUBJECTS, TTest, holm, paired_t
from wearlab.store.tables import TRIAL


def difference(ours: pd.DataFrame, theirs: pd.DataFrame, error: str, is_tested: bool) -> Row:
    """Our ``error`` less theirs, over the trials that both have. Each subject counts once."""
    other_error = f"{error}_other"
    both = ours.merge(theirs, on=TRIAL, suffixes=("", "_other")).dropna(subset=[error, other_error])
    subjects = both.groupby("subject")[[error, other_error]].mean()
    differences = subjects[error] - subjects[other_error]
    test = paired_t(differences.to_numpy(float)) if is_tested else TTest()
    note = ""
    if not is_tested:
        note = "not tested, since it was not named in advance"
    elif np.isnan(test.p_value):
        note = f"not tested: it takes {FEWEST_SUBJECTS} subjects whose differences vary"
    return {
        "subjects": len(subjects),
        "recordings": len(both),
        "coverage": ours.answered.sum() / ours.windows.sum(),
        "other_coverage": theirs.answered.sum() / theirs.windows.sum(),
        "error_bpm": subjects[error].mean(),
        "other_error_bpm": subjects[other_error].mean(),
        "difference_bpm": differences.mean(),
        "difference_low": test.low,
        "difference_high": test.high,
        "p_value": test.p_value,
        "p_holm": np.nan,
        "note": note,
    }


def corrected_pairs(pairs: pd.DataFrame) -> pd.DataFrame:
    """With Holm's ``p_holm`` over the table. The intervals are not adjusted."""
    return pairs.assign(p_holm=holm(pairs.p_value.to_numpy(float)))
