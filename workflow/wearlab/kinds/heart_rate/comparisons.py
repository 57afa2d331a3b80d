"""Paired differences: between methods, against devices' own rates, and between body sites.

Every pair has a row. Only those named in advance are tested, since a correction for dozens of
tests would leave a cohort of ordinary size no chance.
"""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import pandas as pd

from wearlab.designs.agreement.paired import corrected_pairs, difference
from wearlab.designs.rows import Row
from wearlab.kinds.heart_rate.tables import SERIES
from wearlab.store.parquet import Table

REPORTED, SITES = "reported", "sites"  # as the second of a pair: each device's own rate; each site
_DEFAULT = "spectral_hmm"
_USUAL = [[_DEFAULT, other] for other in ("wfpv_viterbi", REPORTED, SITES)]
_FEW_METHODS = 3
_EXTENT = "subjects:int recordings:int coverage:float other_coverage:float"
_ERRORS = "error_bpm:float other_error_bpm:float"
_TEST = "difference_bpm:float difference_low:float difference_high:float p_value:float p_holm:float"

PAIRS = Table("pairs", f"device site method other {_EXTENT} {_TEST} {_ERRORS} note")
SITE_PAIRS = Table(
    "site_pairs", f"method device site other_device other_site {_EXTENT} {_ERRORS} {_TEST} note"
)
AGAINST_DEVICES = Table(
    "against_devices",
    "method device site other other_site trials:int other_trials:int activities:int"
    f" other_activities:int total_bpm:float other_total_bpm:float {_EXTENT} {_ERRORS} {_TEST} note"
    " mae_bpm:float other_mae_bpm:float",
)

IsNamed = Callable[[str, str], bool]


def named_in_advance(comparisons: list[list[str]] | None, methods: list[str]) -> IsNamed:
    """Where the config names none: the usual three among many methods, or else every pair."""
    if comparisons is None and (len(methods) <= _FEW_METHODS or _DEFAULT not in methods):
        return lambda method, other: method in methods
    named = [set(pair) for pair in (_USUAL if comparisons is None else comparisons)]
    return lambda method, other: {method, other} in named


def paired_differences(
    recordings: pd.DataFrame, methods: list[str], is_named: IsNamed
) -> pd.DataFrame:
    """Each pair of methods on each sensor, by MAE."""
    ours = recordings[recordings.method.isin(methods)]
    rows = [
        {"device": device, "site": site, "method": a, "other": b}
        | difference(first, second, "mae_bpm", is_named(a, b))
        for (device, site), sensor in ours.groupby(["device", "site"])
        for (a, first), (b, second) in combinations(_by(sensor, "method"), 2)
    ]
    return corrected_pairs(PAIRS.frame(rows))


def site_differences(
    recordings: pd.DataFrame, methods: list[str], is_named: IsNamed
) -> pd.DataFrame:
    """Each pair of sensors that were worn together, by each method's MAE."""
    rows = [
        dict(zip(SITE_PAIRS.columns, (method, *a, *b), strict=False))
        | difference(first, second, "mae_bpm", is_named(method, SITES))
        for method, own in _by(recordings[recordings.method.isin(methods)], "method")
        for (a, first), (b, second) in combinations(_by(own, ["device", "site"]), 2)
    ]
    return corrected_pairs(SITE_PAIRS.frame(row for row in rows if row["recordings"]))


def against_devices(recordings: pd.DataFrame, is_named: IsNamed) -> pd.DataFrame:
    """Each of our methods against each device's own rates, by the error between trial means.

    The totals follow the thesis: each side's mean over whichever activities it has. The rest is
    the fair comparison, on the trials that both have.
    """
    reported = recordings.method == REPORTED
    rows = [
        dict(zip(AGAINST_DEVICES.columns, (*key, *device[1:]), strict=False))
        | _total(ours, "")
        | _total(theirs, "other_")
        | _shared_mae(ours, theirs)
        | difference(ours, theirs, "trial_error_bpm", is_named(key[0], REPORTED))
        for device, theirs in _by(recordings[reported], SERIES)
        for key, ours in _by(recordings[~reported], SERIES)
    ]
    return corrected_pairs(AGAINST_DEVICES.frame(rows))


def one_difference(ours: pd.DataFrame, theirs: pd.DataFrame, error: str) -> Row:
    """A comparison that a claim's rule names, tested on its own."""
    row = difference(ours, theirs, error, is_tested=True)
    return row | {"p_holm": row["p_value"]}


def _by(recordings: pd.DataFrame, keys: str | list[str]) -> list[tuple[Any, pd.DataFrame]]:
    return list(recordings.groupby(keys, sort=False))


def _shared_mae(ours: pd.DataFrame, theirs: pd.DataFrame) -> Row:
    """Each side's MAE, in which errors do not cancel, on the trials that both have."""
    pair = difference(ours, theirs, "mae_bpm", is_tested=False)
    return {"mae_bpm": pair["error_bpm"], "other_mae_bpm": pair["other_error_bpm"]}


def _total(recordings: pd.DataFrame, prefix: str) -> Row:
    by_activity = recordings.groupby("activity").trial_error_bpm.mean()
    return {
        f"{prefix}trials": recordings.trial_error_bpm.count(),
        f"{prefix}activities": by_activity.count(),
        f"{prefix}total_bpm": by_activity.mean(),
    }
