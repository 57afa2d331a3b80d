"""The difference between two errors on the same trials, tested across subjects."""

import numpy as np
import pandas as pd

from wearlab.designs.corrected import corrected, hopeless
from wearlab.designs.rows import Row
from wearlab.stats.subjects import mean_interval, sign_flip_p, subjects_to_pass
from wearlab.store.tables import TRIAL


def difference(
    ours: pd.DataFrame, theirs: pd.DataFrame, error: str, is_tested: bool, seed: int
) -> Row:
    """The mean of our ``error`` less theirs, over the trials that both have."""
    both = ours.merge(theirs, on=TRIAL, suffixes=("", "_other"))
    both = both.dropna(subset=[error, f"{error}_other"])
    differences = both[error] - both[f"{error}_other"]
    sums, counts = differences.groupby(both.subject).agg(["sum", "size"]).to_numpy(float).T
    low, high = mean_interval(sums, counts) if is_tested else (np.nan, np.nan)
    return {
        "subjects": len(sums),
        "recordings": len(both),
        "coverage": ours.answered.sum() / ours.windows.sum(),
        "other_coverage": theirs.answered.sum() / theirs.windows.sum(),
        "error_bpm": both[error].mean(),
        "other_error_bpm": both[f"{error}_other"].mean(),
        "difference_bpm": differences.mean(),
        "difference_low": low,
        "difference_high": high,
        "p_value": sign_flip_p(sums, seed) if is_tested else np.nan,
        "p_holm": np.nan,
        "note": "" if is_tested else "not tested, since it was not named in advance",
    }


def corrected_pairs(pairs: pd.DataFrame) -> pd.DataFrame:
    pairs, named = corrected(pairs), pairs.note == ""
    if (too_few := named & hopeless(pairs, 2.0 ** (1 - pairs.subjects))).any():
        needed = subjects_to_pass(named.sum())
        pairs.loc[too_few, "note"] = f"too few subjects ever to be significant: it takes {needed}"
    return pairs
