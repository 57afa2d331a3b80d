"""What the RR studies compare: our methods, doing nothing, and NeuroKit2 where it is installed."""

import warnings
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.physiology import rr_cleaning
from wearlab.physiology.rr_series import FEWEST_INTERVALS, between_gaps, checked

COMPARED = ["none", "neurokit2", *rr_cleaning.METHODS]
NOT_INSTALLED = "not installed"
DESCRIPTIONS = {
    "repair": "Edits only the beats that a missed, extra or displaced beat explains better than"
    " the wearer's own variability does.",
    "kos": "Kos et al. 2017: outliers are shared among their neighbours, then singular spectrum"
    " smoothing keeps 85% of the variance.",
    "neurokit2": "NeuroKit2's version of Lipponen and Tarvainen's 2019 correction.",
}
STAGE = "intervals"
_PEER_HZ = 100_000  # it takes sample numbers


def available() -> list[str]:
    return [name for name in COMPARED if name != "neurokit2" or find_spec(name)]


def cleaned(method: str, rr_s: Floats, time_s: Floats | None = None) -> pd.DataFrame:
    if method in rr_cleaning.METHODS:
        return rr_cleaning.clean_rr(rr_s, time_s=time_s, method=method)
    time_s, rr_s = checked(rr_s, time_s)
    if method == "none":
        return pd.DataFrame({"time_s": time_s, "rr_s": rr_s, "edited": False})
    # It knows nothing of gaps, so it is given the same runs as our methods, one at a time.
    series = between_gaps(time_s, rr_cleaning.without_dropouts(rr_s))
    runs = [_lipponen_tarvainen(series.rr_s[run]) for run in series.runs()]
    return rr_cleaning.tabulated(series, runs, np.arange(len(rr_s))).reset_index(drop=True)


def _lipponen_tarvainen(rr_s: Floats) -> Floats:
    if len(rr_s) < FEWEST_INTERVALS:
        return rr_s
    beats_s = np.concatenate([[0], np.cumsum(rr_s)])
    peaks = np.round(beats_s * _PEER_HZ).astype(int)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from neurokit2 import signal_fixpeaks

        fixed = np.unique(signal_fixpeaks(peaks, sampling_rate=_PEER_HZ, method="Kubios")[1])
    # Interpolating undoes the rounding, which would count as an edit.
    return np.diff(np.interp(fixed, peaks, beats_s))


def with_absent(scores: list[dict[str, Any]], keys: dict[str, Any]) -> list[dict[str, Any]]:
    """One group's scores in the order of ``COMPARED``, with a row for a peer that did not run."""
    by_method = {row["method"]: {"note": ""} | row for row in scores}
    absent = dict.fromkeys(scores[0]) | {"note": NOT_INSTALLED}
    return [by_method.get(name, absent | {"method": name}) | keys for name in COMPARED]
